import { EventEmitter } from 'node:events';
import type { Link } from '../../link';
import type { Cancel, Clock } from '../../time';
import { paced } from '../hosts/paced-link';
import type { Call } from '../network/call';
import type { Network } from '../network/network';
import type { Subscriber } from '../network/subscriber';
import { CallControl } from './call-control';
import type { AtCommand } from './command-line';
import { type Model, type ModelName, MODELS } from './models';
import type { CommandReply } from './reply';
import { factorySettings, type AtSettings } from './settings';
import { SimCard } from './sim-card';
import { MessageStorage, type StoredMessage } from './storage';
import { AtTerminal, type LineFault } from './terminal';
import { DEFAULT_TRAITS, type Traits } from './traits';

export interface ModemOptions {
  number: string;
  model?: ModelName;
  pin?: string;
  puk?: string;
  /** Refuses a PIN without quotation marks, like the GM29. */
  quotedPinOnly?: boolean;
  /** `+CNUM` is empty, as with most SIM cards. */
  hidesOwnNumber?: boolean;
  /** Takes and gives USSD as packed septets only, like many Huawei sticks. */
  packedUssd?: boolean;
  /** Slots in each store. */
  capacity?: number;
  /** Paces the wire. Unset, bytes take no time. */
  baud?: number;
}

interface ModemEvents {
  command: [line: string];
  stored: [message: StoredMessage];
  deleted: [message: StoredMessage];
  rebooted: [];
}

/** Changes how the modem behaves. Several can be active; the one added last is asked first. */
export interface Fault extends LineFault<BaseModem> {
  traits?: Partial<Traits>;
  /** Runs when the fault is switched on. What it returns runs when it is switched off. */
  start?(modem: BaseModem, stop: Cancel): Cancel | undefined;
  /** Answers a command, or passes it on with `next`. */
  command?(
    command: AtCommand,
    next: () => Promise<CommandReply>,
    modem: BaseModem,
  ): Promise<CommandReply> | CommandReply;
  /** Called for a complete `+CMGS`, before the message reaches the network. `send` submits it. */
  submit?(
    to: string,
    send: () => Promise<CommandReply>,
    modem: BaseModem,
    text: string | null,
  ): Promise<CommandReply> | CommandReply;
}

/** The state and parts of a simulated modem. AT commands and faults act on this; `SimulatedModem` adds them. */
export abstract class BaseModem extends EventEmitter<ModemEvents> implements Subscriber {
  readonly number: string;
  readonly model: Model;
  readonly clock: Clock;
  readonly sim: SimCard;
  readonly storage: MessageStorage;
  readonly calls: CallControl = new CallControl(this);
  readonly terminal: AtTerminal = new AtTerminal(this, (body) => this.execute(body));
  /** Every command line heard, with its `AT`. */
  readonly commands: string[] = [];
  /** The one added last comes first. */
  faults: readonly Fault[] = [];
  settings: AtSettings;
  /** How often `&W` wrote the flash memory. */
  profileWrites = 0;
  /** As `+CSQ` gives it: 0 to 31, or 99. */
  signal = 22;
  operator = 'Simulated network';
  serviceCentre: string;
  functionality = 1;
  /** The TP-Message-Reference of the last message sent. */
  lastReference = 0;
  private profile: AtSettings;
  private readonly stoppers = new Set<Cancel>();
  private readonly closing = new AbortController();
  private announced: Traits['registration'];

  constructor(
    readonly network: Network,
    readonly options: ModemOptions,
  ) {
    super();
    this.number = options.number;
    this.model = MODELS[options.model ?? 'gsm'];
    this.clock = network.clock;
    this.serviceCentre = network.serviceCentre;
    this.sim = new SimCard(options.pin, options.puk ?? '12345678');
    this.storage = new MessageStorage(this, options.capacity ?? 30);
    this.settings = this.factorySettings();
    this.profile = this.factorySettings();
    this.announced = this.registration;
    network.attach(this);
  }

  /** Speaks AT on this link from now on. The modem's state stays as it was. */
  readonly serve = (link: Link): void => {
    this.terminal.attach(this.options.baud ? paced(link, this.options.baud) : link);
  };

  /** Switches a fault on, and returns what switches it off. */
  play(fault: Fault): Cancel {
    let undo: Cancel | undefined = undefined;
    const stop = (): void => {
      if (!this.stoppers.delete(stop)) return;
      this.faults = this.faults.filter((other) => other !== fault);
      undo?.();
      this.radioChanged();
    };
    this.stoppers.add(stop);
    this.faults = [fault, ...this.faults];
    undo = fault.start?.(this, stop);
    this.radioChanged();
    return stop;
  }

  clearFaults(): void {
    for (const stop of [...this.stoppers]) stop();
  }

  /** Comes back in text mode with echo, and wants its PIN again. Stored messages stay. */
  reboot({ silently = false } = {}): void {
    this.calls.hangUp();
    this.terminal.reset();
    this.sim.powerOff();
    this.restoreProfile();
    Object.assign(this.settings.values, { E: [1], '+CMGF': [1], '+CNMI': [0, 0, 0, 0, 0] });
    this.functionality = 1;
    if (!silently) this.terminal.announce('RDY');
    this.emit('rebooted');
    this.radioChanged();
  }

  get traits(): Traits {
    const own = this.model.lte ? { ...DEFAULT_TRAITS, registration: { circuit: 1, lte: 1 } } : DEFAULT_TRAITS;
    return this.faults.reduceRight((traits, fault) => ({ ...traits, ...fault.traits }), own);
  }

  get registration(): Traits['registration'] {
    const onAir = this.functionality === 1 && this.sim.state === 'READY';
    return onAir ? this.traits.registration : { circuit: 0, lte: 0 };
  }

  /** Registered at home or roaming. */
  get reachable(): boolean {
    return Object.values(this.registration).some((status) => status === 1 || status === 5);
  }

  /** A numeric setting by its command, such as `value('S0')` or `value('+CNMI', 1)`. */
  value(name: string, position = 0): number {
    return this.settings.values[name]?.[position] ?? 0;
  }

  saveProfile(): void {
    this.profile = structuredClone(this.settings);
    this.profileWrites++;
  }

  restoreProfile(): void {
    this.settings = structuredClone(this.profile);
  }

  restoreFactorySettings(): void {
    this.settings = this.factorySettings();
  }

  radioChanged(): void {
    const [before, now] = [this.announced, this.registration];
    this.announced = now;
    if (now.circuit !== before.circuit && this.value('+CREG') > 0) this.terminal.announce(`+CREG: ${now.circuit}`);
    if (now.lte !== before.lte && this.value('+CEREG') > 0) this.terminal.announce(`+CEREG: ${now.lte}`);
    if (this.reachable) this.network.offerAgain(this.number);
    else this.calls.current?.dropCarrier();
  }

  abstract receivePdu(pdu: string): boolean;

  incomingCall(call: Call): void {
    if (call.kind === 'data' && !this.model.dataCalls) call.end('unreachable');
    else this.calls.incoming(call);
  }

  /** A wait on the clock that `close` cuts short. */
  pause(ms: number): Promise<void> {
    return this.clock.sleep(ms, this.closing.signal);
  }

  close(): void {
    this.closing.abort();
    this.clearFaults();
    this.calls.hangUp();
    this.terminal.reset();
  }

  protected abstract execute(body: string): Promise<string>;

  private factorySettings(): AtSettings {
    const settings = factorySettings();
    settings.values['+CMGF'] = this.model.messageFormats.slice(0, 1);
    return settings;
  }
}

/** A fault that acts every so often. `turn` counts from 0. */
export function repeating(everyMs: number, act: (modem: BaseModem, turn: number) => void): Fault {
  return {
    start(modem) {
      let cancel: Cancel;
      const wait = (turn: number): void => {
        cancel = modem.clock.after(everyMs, () => {
          wait(turn + 1);
          act(modem, turn);
        });
      };
      wait(0);
      return () => cancel();
    },
  };
}
