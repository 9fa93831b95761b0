import type { Link } from '../../link';
import type { Clock } from '../../time';
import { dropDtr, HangUpSequence } from './hang-up-sequence';
import type { AtTrace } from './trace';
import type { Unsolicited } from './unsolicited';

const TRIES = 3;
const MOST_HELD = 200;

export interface GuardListener {
  /** A line that certainly came from our modem, not from the far end of a call. */
  line(text: string): void;
  unsolicited(result: Unsolicited): void;
  /** The call has ended. The far end may have left an unfinished result of several lines, which must be dropped. */
  hungUp(): void;
}

/** Makes sure that text from the far end of a data call is never taken for a reply from our own modem. */
export class CallGuard {
  /** Set while a call is being ended. No command may be sent until it settles. */
  hangingUp?: Promise<boolean>;
  private sequence?: HangUpSequence;
  private held?: Unsolicited[];
  private readonly linkClosed = new AbortController();

  constructor(
    private readonly link: Link,
    private readonly clock: Clock,
    private readonly trace: AtTrace,
    private readonly listener: GuardListener,
  ) {
    link.onClose(() => this.linkClosed.abort());
  }

  get suspectsCall(): boolean {
    return this.held !== undefined;
  }

  /** A call may be up although we saw no CONNECT. Unsolicited results are held back until that is checked. */
  suspectCall(): void {
    this.held ??= [];
  }

  /** No call is up. Passes on the held results, except those before a NO CARRIER, which the far end may have sent. */
  clearSuspicion(): void {
    const { held = [] } = this;
    this.held = undefined;
    const lostAt = held.findLastIndex(({ line }) => line === 'NO CARRIER');
    for (const result of held.slice(Math.max(0, lostAt))) this.listener.unsolicited(result);
  }

  line(text: string): void {
    if (this.sequence) this.sequence.hear(text.trim());
    else this.listener.line(text);
  }

  unsolicited(result: Unsolicited): void {
    if (!this.held) this.listener.unsolicited(result);
    else if (this.held.length < MOST_HELD) this.held.push(result);
  }

  /** Ends a data call if one is up. Resolves to whether the modem is known to take commands again. */
  hangUp(tries = TRIES): Promise<boolean> {
    this.hangingUp ??= this.tryToHangUp(tries).finally(() => (this.hangingUp = undefined));
    return this.hangingUp;
  }

  private async tryToHangUp(tries: number): Promise<boolean> {
    const { link, clock, trace } = this;
    // The held results may come from the far end, so they are dropped. New ones are held until a hang-up succeeds.
    this.held = [];
    for (let attempt = 1; attempt <= tries && !this.linkClosed.signal.aborted; attempt += 1) {
      if (attempt > 1) await dropDtr(link, clock, trace);
      this.sequence = new HangUpSequence(link, clock, trace, this.linkClosed.signal);
      const lines = await this.sequence.run({ trustResults: attempt === TRIES });
      if (!lines) continue;
      this.sequence = this.held = undefined;
      this.listener.hungUp();
      for (const line of lines) this.listener.line(line);
      return true;
    }
    this.sequence = undefined;
    trace.note('The modem has not confirmed that it hung up');
    return false;
  }
}
