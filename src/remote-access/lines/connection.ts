import { ExchangeError } from '../../../libs/exchange';
import type { Link } from '../../../libs/link';
import { type Cancel, type Clock, SECOND } from '../../../libs/time';
import { Unavailable } from '../../platform/errors';
import type { Bus } from '../link-protocol';
import type { Opened, Transport } from './transport';

const LAST_REPLY_MS = SECOND;

/** An open line, from the opening of its link to the end. It keeps a call within its time limits. */
export class Connection {
  readonly link: Link;
  readonly since: Date;
  readonly endsAt: Date | null;
  isOver = false;
  private protocol?: Bus;
  private readonly users = new Set<Promise<unknown>>();
  private readonly cancelLimit?: Cancel;
  private cancelIdle?: Cancel;
  /** A person's call stays up between requests. */
  private heldUntil = new Date(0);
  private remark?: string;

  constructor(
    opened: Opened,
    private readonly limits: Transport['limits'],
    private readonly clock: Clock,
    private readonly speak: (link: Link) => Bus,
    onEnd: (cause?: Error) => void,
  ) {
    this.link = opened.link;
    this.since = clock.now();
    this.endsAt = limits ? clock.fromNow(limits.longestMs) : null;
    this.protocol = speak(this.link);
    this.cancelLimit =
      limits &&
      clock.after(limits.longestMs, () => void this.close(`It reached its limit of ${limits.longestMs / SECOND} s.`));
    this.link.onClose((cause) => {
      this.isOver = true;
      this.cancelLimit?.();
      this.cancelIdle?.();
      const midFrame = cause && this.protocol?.client.lostMidFrame ? `${cause.message}, in mid-frame.` : undefined;
      opened.ended?.({ cause, remark: midFrame ?? this.remark });
      // After the protocol has heard of the end itself, so that what was waiting fails with the true cause.
      queueMicrotask(() => this.protocol?.client.close());
      onEnd(cause);
    });
  }

  /** Missing while the link is lent. */
  get bus(): Bus | undefined {
    return this.protocol;
  }

  get isInUse(): boolean {
    return this.users.size > 0;
  }

  /** Resolves when the requests in hand have finished. */
  async idle(): Promise<void> {
    await Promise.allSettled(this.users);
  }

  /**
   * A call ends when its last user has done, unless one of them asked to `hold` it. A request that got no answer does
   * not hold it: SMS would wait for a call that is of no use.
   */
  async use<Result>(work: () => Promise<Result>, { hold }: { hold: boolean }): Promise<Result> {
    this.cancelIdle?.();
    const running = work();
    this.users.add(running);
    let unanswered = false;
    try {
      return await running;
    } catch (error) {
      unanswered = error instanceof ExchangeError && error.isUnanswered;
      throw error;
    } finally {
      this.users.delete(running);
      if (hold && !unanswered && this.limits) this.heldUntil = this.clock.steady.fromNow(this.limits.idleMs);
      this.watchIdleness();
    }
  }

  /** Lets the requests in hand finish, then silences the protocol for as long as `borrow` has the link. */
  async lend(borrow: (link: Link) => Promise<string>): Promise<void> {
    await this.idle();
    if (this.isOver) throw new Unavailable(`${this.link.name} was lost.`);
    this.cancelIdle?.();
    this.protocol?.client.close();
    this.protocol = undefined;
    let remark: string | undefined;
    try {
      remark = await borrow(this.link);
    } finally {
      if (this.limits) void this.close(remark);
      else await this.takeBack();
    }
  }

  close(remark?: string): Promise<void> {
    this.remark ??= remark;
    return this.link.close();
  }

  /** A reply that is still on its way is the borrower's, and may hold a password. */
  private async takeBack(): Promise<void> {
    await this.clock.sleep(this.isOver ? 0 : LAST_REPLY_MS);
    if (!this.isOver) this.protocol = this.speak(this.link);
  }

  private watchIdleness(): void {
    if (!this.limits || this.isOver || this.isInUse) return;
    const left = -this.clock.steady.since(this.heldUntil);
    const remark = left > 0 ? `It was idle for ${this.limits.idleMs / SECOND} s.` : undefined;
    this.cancelIdle = this.clock.after(Math.max(0, left), () => void this.close(remark));
  }
}
