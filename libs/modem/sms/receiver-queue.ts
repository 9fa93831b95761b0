import { type Clock, SECOND, withDeadline } from '../../time';
import { messageOf, ModemError, tooSlow } from '../errors';
import type { PduReceiver } from '../options';
import type { StatusTracker } from '../status';

export const COMMIT_TIMEOUT_MS = 30 * SECOND;
const MOST_WAITING = 1000;

/** Passes PDUs to the receiver, one call at a time and in order. It is kept when the modem is reconnected. */
export class ReceiverQueue {
  private last: Promise<unknown> = Promise.resolve();
  /** PDUs that the modem printed without storing them. Until they are committed, this is the only copy. */
  private readonly waiting: string[] = [];
  private flushing = false;

  constructor(
    private readonly receiver: PduReceiver,
    private readonly clock: Clock,
    private readonly status: StatusTracker,
  ) {}

  /** Resolves to whether the PDUs are committed. */
  async store(pdus: string[]): Promise<boolean> {
    const stored = await this.call('Storing messages', () => this.receiver.store(pdus));
    if (stored) this.status.count('received', pdus.length);
    else this.status.count('storeFailures');
    return stored;
  }

  deleted(pdus: string[]): void {
    if (pdus.length > 0) void this.call('Noting deleted messages', () => this.receiver.deleted?.(pdus));
  }

  /** For a status report that the modem printed and did not keep. */
  offer(pdu: string): void {
    if (this.waiting.length < MOST_WAITING) this.waiting.push(pdu);
    void this.flush();
  }

  async flush(): Promise<void> {
    if (this.flushing) return;
    this.flushing = true;
    while (this.waiting.length > 0) {
      const pdus = [...this.waiting];
      if (!(await this.store(pdus))) break;
      this.waiting.splice(0, pdus.length);
      this.deleted(pdus);
    }
    this.flushing = false;
  }

  async idle(): Promise<void> {
    for (let seen; seen !== this.last;) await (seen = this.last);
  }

  private call(what: string, work: () => Promise<void> | void): Promise<boolean> {
    const done = this.last
      .then(() => withDeadline(this.clock, COMMIT_TIMEOUT_MS, work(), tooSlow('The database', COMMIT_TIMEOUT_MS)))
      .then(
        () => true,
        (error: unknown) => {
          const remedy = 'Check the database. Messages stay in the modem until they are stored.';
          this.status.recordError(new ModemError('failed', `${what} failed: ${messageOf(error)}`, remedy));
          return false;
        },
      );
    this.last = done;
    return done;
  }
}
