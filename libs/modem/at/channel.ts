import type { Link } from '../../link';
import { type Cancel, type Clock, SECOND } from '../../time';
import { CallGuard } from './call-guard';
import { AtExchange } from './exchange';
import { LineFramer } from './line-framer';
import { LineRouter } from './line-router';
import { isConnect, isBootMessage, prefixOf } from './lines';
import { type AtRecord, type AtReply, AtTimeout, nameOf, unlessSilent } from './reply';
import { PROBE_TIMEOUT_MS, QUIET_MS, Resync } from './resync';
import type { AtTrace } from './trace';
import type { Unsolicited } from './unsolicited';

export interface CommandOptions {
  /** Starts when the command is sent, and starts again with each message of a listing. */
  timeoutMs?: number;
  /** A line with this prefix counts as success even if no OK follows it. */
  completeAt?: string;
  onRecord?: (record: AtRecord) => void;
  /** Gives what to send at the `>` prompt, and how long the answer to that may take. A rejection sends ESC. */
  atPrompt?: () => Promise<{ payload: string; timeoutMs: number }>;
  /** Receives every byte after CONNECT, until `hangUp`. Without it, a call that connects is ended at once. */
  onData?: (bytes: Buffer) => void;
  /** Stops waiting, as a time-out does. */
  signal?: AbortSignal;
}

interface Pending {
  exchange: AtExchange;
  options: CommandOptions;
  prompted: boolean;
  /** The line that `completeAt` names has come. A repeat of it does not lengthen the wait. */
  completed?: boolean;
  cancelTimer: Cancel;
  settle: (outcome: AtReply | Error) => void;
}

const ESC = '\x1b';
const CTRL_Z = '\x1a';
const DEFAULT_TIMEOUT_MS = 5 * SECOND;
const PROBES = 3;

/** Commands and their replies over a link, one at a time. */
export class AtChannel {
  /** Why the link ended, once it has. */
  failure?: Error;
  readonly callGuard: CallGuard;
  /** Called when a call has connected that nobody asked for. The channel hangs it up. */
  onStrayCall?: () => void;
  private pending?: Pending;
  private inSync = true;
  private readonly resync = new Resync((command, timeoutMs, send) =>
    unlessSilent(this.exchange(command, { timeoutMs }, send)),
  );
  private readonly router: LineRouter;
  private readonly framer: LineFramer;

  constructor(
    readonly link: Link,
    private readonly clock: Clock,
    readonly trace: AtTrace,
    onUnsolicited: (result: Unsolicited) => void,
  ) {
    this.callGuard = new CallGuard(link, clock, trace, {
      line: (text) => this.router.route(text),
      unsolicited: onUnsolicited,
      hungUp: () => this.router.reset(),
    });
    this.router = new LineRouter(trace, {
      unsolicited: (result) => {
        // A weak power supply restarts the modem when it sends, since that draws the most current. No answer will come.
        if (this.pending?.prompted && isBootMessage(result.line)) this.timedOut(this.pending);
        this.callGuard.unsolicited(result);
      },
      prompt: () => this.prompted(),
      progress: (line) => this.progressed(line),
      result: (line) => this.finished(line),
      strayResult: () => this.expectLateReplies(),
      strayConnect: () => {
        if (this.pending) this.timedOut(this.pending);
        void this.hangUp();
        this.onStrayCall?.();
      },
    });
    this.framer = new LineFramer({
      line: (text) => this.callGuard.line(text),
      overflow: () => trace.note('Dropped an overlong line'),
    });
    link.onData((bytes) => {
      this.framer.push(bytes);
      if (this.pending?.options.atPrompt && !this.pending.prompted && this.framer.takePrompt()) this.prompted();
    });
    link.onClose((cause) => {
      this.failure ??= cause ?? new Error(`${link.name} was closed`);
      this.pending?.settle(this.failure);
    });
  }

  get echoed(): boolean {
    return this.router.echoed;
  }

  /** Resolves with any result code; rejects on a time-out or a lost link. */
  async ask(command: string, options: CommandOptions = {}): Promise<AtReply> {
    if (!this.inSync && !(await this.synchronise())) throw new AtTimeout('The modem does not answer');
    return this.exchange(command, options);
  }

  /** Sends a command without waiting for late replies, to a modem in an unknown state. Undefined if it is silent. */
  attempt(command: string, timeoutMs = PROBE_TIMEOUT_MS): Promise<AtReply | undefined> {
    return unlessSilent(this.exchange(command, { timeoutMs }));
  }

  /** Late replies may still come, so the next command first waits until they have all been read. */
  markOutOfSync(): void {
    this.inSync = false;
  }

  /** Leaves a prompt that may be open, without sending the message. */
  cancelPrompt(): void {
    this.markOutOfSync();
    if (this.callGuard.hangingUp) return;
    this.trace.note('Sent ESC');
    this.write(ESC);
  }

  /**
   * Ends a data call. `unread` are its last bytes, which may come from the modem. If the call cannot be ended, the link
   * is closed: that drops DTR, and nothing more from the far end is read.
   */
  async hangUp(unread: Buffer = Buffer.alloc(0)): Promise<void> {
    this.markOutOfSync();
    const hungUp = this.callGuard.hangUp();
    this.framer.divert();
    this.framer.push(unread);
    if (await hungUp) return;
    this.failure ??= new Error(`The modem on ${this.link.name} did not hang up`);
    await this.link.close();
  }

  private async synchronise(): Promise<boolean> {
    for (let probe = 0; probe < PROBES && !this.inSync; probe += 1) {
      if (probe > 0) this.cancelPrompt();
      this.router.reset();
      this.inSync = await this.resync.probe();
    }
    return this.inSync;
  }

  private expectLateReplies(): void {
    this.markOutOfSync();
    this.resync.expectBacklog();
  }

  private exchange(command: string, options: CommandOptions, send = true): Promise<AtReply> {
    const { hangingUp } = this.callGuard;
    if (hangingUp) return hangingUp.then(() => this.exchange(command, options, send));
    if (this.failure) return Promise.reject(this.failure);
    if (this.pending) return Promise.reject(new Error('Another command is in progress'));
    if (/[^ -~]/.test(command)) return Promise.reject(new Error('An AT command holds printable ASCII only'));
    return new Promise((resolve, reject) => {
      const exchange = new AtExchange(command, (record) => {
        if (this.pending === pending) this.arm(pending, options.timeoutMs);
        options.onRecord?.(record);
      });
      const abort = (): void => this.timedOut(pending);
      const pending: Pending = {
        exchange,
        options,
        prompted: false,
        cancelTimer: () => undefined,
        settle: (outcome) => {
          if (this.pending !== pending) return;
          this.pending = undefined;
          pending.cancelTimer();
          options.signal?.removeEventListener('abort', abort);
          this.router.end();
          if ('result' in outcome) resolve(outcome);
          else reject(outcome);
        },
      };
      this.pending = pending;
      if (options.signal?.aborted) return abort();
      options.signal?.addEventListener('abort', abort);
      this.router.begin(exchange);
      this.arm(pending, options.timeoutMs);
      if (!send) return;
      this.trace.sent(command);
      this.write(`${command}\r`);
    });
  }

  private arm(pending: Pending, ms = DEFAULT_TIMEOUT_MS): void {
    pending.cancelTimer();
    pending.cancelTimer = this.clock.deadline(ms, () => this.timedOut(pending));
  }

  private timedOut(pending: Pending): void {
    const { command, names } = pending.exchange;
    this.expectLateReplies();
    for (const name of names) this.router.overdue.add(name);
    if (pending.options.atPrompt) this.cancelPrompt();
    pending.settle(new AtTimeout(`The modem did not answer ${nameOf(command)} in time`));
  }

  private progressed(line: string): void {
    const { pending } = this;
    if (!pending?.options.completeAt || prefixOf(line) !== pending.options.completeAt || pending.completed) return;
    pending.completed = true;
    pending.cancelTimer();
    pending.cancelTimer = this.clock.deadline(QUIET_MS, () => {
      this.markOutOfSync();
      this.finished('OK');
    });
  }

  private finished(result: string): void {
    const { pending } = this;
    if (!pending) return;
    pending.settle(pending.exchange.finish(result));
    if (!isConnect(result)) return;
    this.callGuard.clearSuspicion();
    if (pending.options.onData) this.framer.divert(pending.options.onData);
    else void this.hangUp();
  }

  private prompted(): void {
    const { pending } = this;
    if (!pending?.options.atPrompt || pending.prompted) return;
    pending.prompted = true;
    pending.cancelTimer();
    pending.options.atPrompt().then(
      ({ payload, timeoutMs }) => {
        if (this.pending !== pending) return;
        this.arm(pending, timeoutMs);
        this.router.expectEchoOf(payload);
        if (/^AT\+CMGS=\d+$/.test(pending.exchange.command)) this.trace.pdu('sent', payload);
        else this.trace.text('sent', payload);
        this.write(payload + CTRL_Z);
      },
      (error: unknown) => {
        if (this.pending !== pending) return;
        this.cancelPrompt();
        pending.settle(error as Error);
      },
    );
  }

  private write(text: string): void {
    const { pending } = this;
    this.link.write(Buffer.from(text, 'latin1')).catch((error: unknown) => pending?.settle(error as Error));
  }
}
