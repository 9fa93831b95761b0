import { ExchangeError } from '../../../libs/exchange';
import type { Link } from '../../../libs/link';
import { type Cancel, type Clock, SECOND } from '../../../libs/time';
import { Unavailable } from '../../platform/errors';
import type { Bus } from '../link-protocol';
import type { Opened, Transport } from './transport';

const LAST_REPLY_MS = SECOND;

/** An open line, from the opening of its link to the end. It keeps a call within its time limits. */
export class LineConnection {
  readonly link: Link;
  readonly since: Date;
  readonly endsAt: Date | null;
  isOver = false;
  /** It is missing while a bridge has the link. */
  bus?: Bus;
  private readonly users = new Set<Promise<unknown>>();
  private readonly cancelLimit?: Cancel;
  private cancelIdle?: Cancel;
  /** A call that a person has made stays up between requests, until this time. */
  private heldUntil = new Date(0);
  private remark?: string;

  constructor(
    opened: Opened,
    private readonly limits: Transport['limits'],
    private readonly clock: Clock,
    private readonly startProtocol: (link: Link) => Bus,
    onEnd: (cause?: Error) => void,
  ) {
    this.link = opened.link;
    this.since = clock.now();
    this.endsAt = limits ? clock.fromNow(limits.longestMs) : null;
    this.bus = startProtocol(this.link);
    this.cancelLimit =
      limits &&
      clock.after(limits.longestMs, () => void this.close(`It reached its limit of ${limits.longestMs / SECOND} s.`));
    this.link.onClose((cause) => {
      this.isOver = true;
      this.cancelLimit?.();
      this.cancelIdle?.();
      const midFrame = cause && this.bus?.client.lostMidFrame ? `${cause.message}, in mid-frame.` : undefined;
      opened.ended?.({ cause, remark: midFrame ?? this.remark });
      // The protocol must see the link close first, so that waiting requests fail with the true cause.
      queueMicrotask(() => this.bus?.client.close());
      onEnd(cause);
    });
  }

  get isInUse(): boolean {
    return this.users.size > 0;
  }

  /** Resolves when the running requests have finished. */
  async idle(): Promise<void> {
    await Promise.allSettled(this.users);
  }

  /**
   * A call ends when its last request has finished, unless one of them asked to `hold` it. A request that got no
   * answer does not hold it, because SMS would then wait for a useless call.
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

  /** Lets the running requests finish, then stops the protocol for as long as `borrow` has the link. */
  async lend(borrow: (link: Link) => Promise<string>): Promise<void> {
    await this.idle();
    if (this.isOver) throw new Unavailable(`${this.link.name} was lost.`);
    this.cancelIdle?.();
    this.bus?.client.close();
    this.bus = undefined;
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

  /** Waits first, since a reply to the bridge's client may still be on its way. It may hold a password. */
  private async takeBack(): Promise<void> {
    await this.clock.sleep(this.isOver ? 0 : LAST_REPLY_MS);
    if (!this.isOver) this.bus = this.startProtocol(this.link);
  }

  private watchIdleness(): void {
    if (!this.limits || this.isOver || this.isInUse) return;
    const left = -this.clock.steady.since(this.heldUntil);
    const remark = left > 0 ? `It was idle for ${this.limits.idleMs / SECOND} s.` : undefined;
    this.cancelIdle = this.clock.after(Math.max(0, left), () => void this.close(remark));
  }
}
