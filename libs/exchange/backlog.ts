import { type Clock, MINUTE } from '../time';

/** A reply that has not come after this long is taken never to come. */
const LATEST_REPLY_MS = 2 * MINUTE;

/**
 * The replies that one device may still owe. A device answers in order, so an answer to a barrier sent after an
 * unanswered request shows that its reply is out of the way. But barriers can be answered late too, and their answers
 * are all alike, so as many must be heard as were asked before that request, and then one more.
 */
export class Backlog {
  /** The request whose reply may still come. */
  unanswered?: Buffer;
  private barriersBefore: Date[] = [];
  private barriersSince: Date[] = [];

  constructor(private readonly clock: Clock) {}

  barrierSent(): void {
    this.barriersSince = [...this.recent(this.barriersSince), this.clock.steady.now()];
  }

  barrierAnswered(): void {
    this.barriersBefore = this.recent(this.barriersBefore);
    if (this.barriersBefore.shift()) return;
    this.barriersSince.shift();
    this.unanswered = undefined;
  }

  requestAnswered(): void {
    this.barriersSince = [];
  }

  requestUnanswered(bytes: Buffer): void {
    this.unanswered = bytes;
    this.barriersBefore = this.barriersSince;
    this.barriersSince = [];
  }

  private recent(moments: Date[]): Date[] {
    return moments.filter((moment) => this.clock.steady.since(moment) < LATEST_REPLY_MS);
  }
}
