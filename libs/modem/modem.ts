import { EventEmitter } from 'node:events';
import { type Link, openLink, parseAddress } from '../link';
import { type BackOff, backOffMs, MINUTE, SECOND } from '../time';
import { AtTrace, type TraceEntry } from './at/trace';
import { CallError } from './calls/call-error';
import type { DataCallOptions } from './calls/data-call';
import type { IncomingCall } from './calls/incoming';
import type { RingOutcome } from './calls/ring-out';
import { findSpeed } from './doctor/find-speed';
import { type ModemCause, causeOf, messageOf, ModemError, SendError } from './errors';
import { Operations, unavailable } from './operations';
import type { ModemDependencies, ModemSettings, SendOptions } from './options';
import { ModemSession, type ModemContext } from './session';
import { settingsProblem } from './settings-problem';
import { ReceiverQueue } from './sms/receiver-queue';
import { readSubmit } from './sms/text-submit';
import { type ModemState, type ModemStatus, StatusTracker } from './status';

interface ModemEvents {
  /** A change of state is emitted at once. Changes of signal, storage and counters come with the next check. */
  status: [status: ModemStatus];
  /** Emitted once for each call, as soon as the caller is known. */
  call: [call: IncomingCall];
}

const USABLE: ModemState[] = ['ready', 'offline', 'in-call'];
const RECONNECT: BackOff = { firstMs: 250, longestMs: 5 * SECOND };
const LONGEST_RING_MS = 3 * MINUTE;

/** The driver of one modem. Between `start` and `stop` it connects, initialises and reconnects by itself. */
export class Modem extends EventEmitter<ModemEvents> {
  private readonly context: ModemContext;
  private running?: { stop: AbortController; done: Promise<void> };
  private operations?: Operations;
  private foundSpeed?: number;

  constructor(
    settings: ModemSettings,
    private readonly dependencies: ModemDependencies,
  ) {
    super();
    const { clock, pinAttempts } = dependencies;
    const status = new StatusTracker(clock, (changed) => this.tell(() => this.emit('status', changed)));
    const receiverQueue = new ReceiverQueue(dependencies, clock, status);
    this.context = { settings: { ...settings }, clock, pinAttempts, status, receiverQueue, trace: new AtTrace(clock) };
  }

  get status(): ModemStatus {
    return this.context.status.current;
  }

  /** Whether it can send or call now. That is also true of a modem that is down only because it cannot receive. */
  get isAvailable(): boolean {
    const { operations } = this;
    return this.status.state === 'ready' || (operations?.session.sendsOnly === true && !operations.isInCall);
  }

  trace(): TraceEntry[] {
    return this.context.trace.entries();
  }

  /** Never throws: a modem that is missing or set up wrongly shows in the status. */
  start(): void {
    if (this.running) return;
    const stop = new AbortController();
    this.running = { stop, done: this.supervise(stop.signal) };
  }

  /** Hangs up, gives the running job up to five seconds to finish, and closes the port. */
  async stop(): Promise<void> {
    const { running } = this;
    running?.stop.abort(new ModemError('unavailable', 'The modem was stopped', 'Start it again.'));
    await running?.done;
    await this.context.receiverQueue.idle();
    if (this.running !== running) return;
    this.running = undefined;
    this.context.status.enter('stopped');
  }

  /** Sends one SMS-SUBMIT in hex, once. Resolves with the message reference; rejects with a `SendError`. */
  async send(pdu: string, options: SendOptions = {}): Promise<number> {
    const { status } = this.context;
    try {
      const reference = await this.sender(pdu).send(pdu, options);
      status.count('sent');
      return reference;
    } catch (error) {
      status.count('sendFailures');
      status.recordError(error instanceof SendError ? error.cause : error);
      throw error;
    }
  }

  /** Resolves with the network's answer to a code such as `*100#`. */
  async ussd(code: string): Promise<string> {
    return this.usable().askUssd(code);
  }

  /** Sends the PUK once and sets a new PIN, which the caller has to save. */
  async unblock(puk: string, newPin: string): Promise<void> {
    return this.usable(['locked', ...USABLE]).unblock(puk, newPin);
  }

  /** Lets a number ring and hangs up. It never dials again by itself. */
  async ring(number: string, durationMs: number): Promise<RingOutcome> {
    if (!(durationMs > 0 && durationMs <= LONGEST_RING_MS))
      throw new CallError('refused', 'it can ring for up to 180 s');
    return this.usable().ring(number, durationMs);
  }

  /** Makes a data call; closing the link hangs up. A failed or dropped call gives a `CallError`. */
  async dial(number: string, options: DataCallOptions = {}): Promise<Link> {
    return this.usable().dial(number, options);
  }

  /** Takes a ringing call as a data call. No call is answered in any other way. */
  async answer(call: IncomingCall, options: DataCallOptions = {}): Promise<Link> {
    return this.usable().answer(call, options);
  }

  private usable(states = USABLE): Operations {
    const operations = this.operationsIn(states);
    if (!operations) throw unavailable(this.context);
    return operations;
  }

  private operationsIn(states: ModemState[]): Operations | undefined {
    return states.includes(this.status.state) || this.operations?.session.sendsOnly ? this.operations : undefined;
  }

  private sender(pdu: string): Operations {
    try {
      readSubmit(pdu);
    } catch (error) {
      throw new SendError('never', error);
    }
    if (this.context.settings.kind === 'land-line') {
      throw new SendError('other-modem', new ModemError('refused', 'A land-line modem has no SMS', 'Use a GSM modem.'));
    }
    const operations = this.operationsIn(USABLE);
    if (operations) return operations;
    throw new SendError('other-modem', unavailable(this.context));
  }

  private async supervise(signal: AbortSignal): Promise<void> {
    const { status, settings, clock, trace } = this.context;
    const problem = settingsProblem(settings);
    if (problem) return status.enter('down', { code: 'bad-setting', message: problem.message, remedy: 'Correct it.' });
    status.enter('connecting');
    let failures = 1;
    let searchSpeed = false;
    for (;;) {
      const { cause, worked } = await this.connect(signal, searchSpeed);
      if (signal.aborted) return;
      if (cause.message !== this.status.cause?.message) trace.note(cause.message);
      if (worked) status.count('reconnections');
      status.record({ registration: 'unknown', operator: null, signal: null });
      status.enter('down', cause);
      searchSpeed = !worked && cause.code === 'no-answer' && parseAddress(settings.address).kind === 'serial';
      failures = worked ? 1 : failures + 1;
      await clock.sleep(backOffMs(RECONNECT, failures), signal);
    }
  }

  private async connect(signal: AbortSignal, searchSpeed: boolean): Promise<{ cause: ModemCause; worked: boolean }> {
    const { settings, clock, status } = this.context;
    const { open = openLink } = this.dependencies;
    const { address, dataBits, parity, stopBits } = settings;
    const options = { clock, signal, open, dataBits, parity, stopBits, baudRate: settings.baudRate ?? 9600 };
    let link: Link;
    try {
      // A stored +IPR can have left the modem at another speed than ours.
      if (searchSpeed) this.foundSpeed = await findSpeed(address, options);
      options.baudRate = this.foundSpeed ?? options.baudRate;
      signal.throwIfAborted();
      link = await open(address, options);
    } catch (error) {
      return { cause: causeOf(error), worked: false };
    }
    status.record({ baudRate: parseAddress(address).kind === 'serial' ? options.baudRate : null });
    const session = new ModemSession(link, this.context);
    this.operations = new Operations(session, this.context, (call) => this.tell(() => this.emit('call', call)));
    const end = (): void => session.end(signal.reason);
    signal.addEventListener('abort', end);
    const served = session.serve();
    if (signal.aborted) end();
    const cause = causeOf(await served);
    signal.removeEventListener('abort', end);
    this.operations = undefined;
    return { cause, worked: session.worked };
  }

  /** An error in a listener must not interrupt the reading of a reply. */
  private tell(emit: () => void): void {
    try {
      emit();
    } catch (error) {
      this.context.trace.note(`A listener failed: ${messageOf(error)}`);
    }
  }
}
