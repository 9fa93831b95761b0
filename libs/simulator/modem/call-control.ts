import type { Link } from '../../link';
import { SECOND } from '../../time';
import type { Call, CallEnding } from '../network/call';
import type { Network } from '../network/network';
import { DataMode, type DataModem } from './data-mode';
import type { Model } from './models';
import { quotedAddress, AtError, type CommandReply } from './reply';
import type { Traits } from './traits';

const CONNECT = 'CONNECT 9600';
const RESULTS: Partial<Record<CallEnding, string>> = { busy: 'BUSY', 'no-answer': 'NO ANSWER' };

/** What call control needs of its modem. */
interface CallingModem extends DataModem {
  number: string;
  model: Model;
  traits: Traits;
  network: Network;
  reachable: boolean;
}

/** The modem's one call. */
export class CallControl {
  current?: Call;
  /** Incoming calls that were picked up, by `ATA` or by `S0`. */
  answered = 0;
  private data?: DataMode;
  /** Set while `ATD` has not given its result. */
  private finishDialling?: (result: string) => void;

  constructor(private readonly modem: CallingModem) {}

  get online(): boolean {
    return this.data?.online ?? false;
  }

  transmit(bytes: string): void {
    this.data?.transmit(bytes);
  }

  /** As if the far end of a data call had sent them. Nothing happens outside such a call. */
  receive(bytes: string): void {
    this.data?.receive(bytes);
  }

  afterResult(): void {
    this.data?.show();
  }

  incoming(call: Call): void {
    this.follow(call);
    call.on('ring', () => {
      this.announceRing(call);
      const rings = this.modem.value('S0');
      if (rings === 0 || call.rings < rings) return;
      this.modem.terminal.announceFirst(this.answer().result ?? 'OK');
      this.afterResult();
    });
  }

  answer(): CommandReply {
    const call = this.current;
    if (call?.state !== 'ringing' || call.to !== this.modem.number) return { result: 'NO CARRIER' };
    this.answered++;
    return { result: this.connect(call, call.answer()) };
  }

  dial(dialString: string): CommandReply | Promise<CommandReply> {
    const { modem } = this;
    const number = dialString.replace(/[^\d+*#]/g, '');
    if (this.current || !number) throw new AtError();
    if (!modem.reachable) return { result: modem.model.cellular ? 'NO CARRIER' : 'NO DIALTONE' };
    const kind = dialString.endsWith(';') ? 'voice' : 'data';
    if (kind === 'data' && !modem.model.dataCalls) return { result: 'NO CARRIER' };

    const withheld = dialString.includes('I') || (modem.value('+CLIR') === 1 && !dialString.includes('i'));
    const call = modem.network.dial(modem.number, number, { kind, withheld });
    this.follow(call);
    call.on('answered', (link) => {
      const result = this.connect(call, link);
      this.finishDialling?.(result);
    });
    const waits = kind === 'data' || modem.traits.voiceDialWaits || modem.value('+COLP') === 1;
    return waits ? this.waitForAnswer(call) : {};
  }

  resume(): CommandReply {
    if (!this.data) return { result: 'NO CARRIER' };
    this.data.online = true;
    return { result: CONNECT };
  }

  hangUp(): void {
    const call = this.current;
    this.forget();
    this.finishDialling?.('NO CARRIER');
    call?.end(call.state === 'ringing' && call.to === this.modem.number ? 'busy' : 'hung-up');
  }

  /** TS 27.007 §7.18. */
  list(): string[] {
    const call = this.current;
    if (!call) return [];
    const incoming = call.to === this.modem.number;
    const state = call.state === 'active' ? 0 : incoming ? 4 : call.state === 'ringing' ? 3 : 2;
    const party = quotedAddress(incoming ? (call.callerId ?? '') : call.to);
    return [`+CLCC: 1,${Number(incoming)},${state},${Number(call.kind === 'data')},0,${party}`];
  }

  private waitForAnswer(call: Call): Promise<CommandReply> {
    const { clock, terminal } = this.modem;
    return new Promise((resolve) => {
      const cancel = clock.after(this.modem.value('S7') * SECOND, () => call.end('no-answer'));
      terminal.onKeyPress = () => this.hangUp();
      this.finishDialling = (result) => {
        cancel();
        terminal.onKeyPress = this.finishDialling = undefined;
        resolve({ result });
      };
    });
  }

  private connect(call: Call, link: Link): string {
    if (call.kind === 'voice') return 'OK';
    this.data = new DataMode(this.modem, link);
    return CONNECT;
  }

  private follow(call: Call): void {
    this.current = call;
    let answered = false;
    call.on('answered', () => (answered = true));
    call.on('ended', (ending) => {
      if (this.current !== call) return;
      this.forget();
      const result = RESULTS[ending] ?? 'NO CARRIER';
      if (this.finishDialling) this.finishDialling(result);
      // A missed call just stops ringing.
      else if (answered || call.from === this.modem.number) this.modem.terminal.announceFirst(result);
    });
  }

  private forget(): void {
    this.data?.stop();
    this.current = this.data = undefined;
  }

  private announceRing({ kind, callerId, rings }: Call): void {
    const { modem } = this;
    modem.terminal.announce(modem.value('+CRC') === 1 ? `+CRING: ${kind === 'voice' ? 'VOICE' : 'REL ASYNC'}` : 'RING');
    if (modem.value('+CLIP') === 1) {
      modem.terminal.announce(callerId ? `+CLIP: ${quotedAddress(callerId)},,,,0` : '+CLIP: "",128,,,,1');
    }
    // V.253 §9.2.3.1: once, after the first ring. P stands for private.
    if (modem.value('+VCID') === 1 && rings === 1) modem.terminal.announce(`NMBR = ${callerId ?? 'P'}`);
  }
}
