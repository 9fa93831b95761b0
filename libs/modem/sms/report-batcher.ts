import type { Cancel, Clock } from '../../time';

const LONGEST_WAIT_MS = 200;
// Few enough for a small store, in which a new report overwrites the oldest.
const MOST_WAITING = 8;

/**
 * Collects delivery reports for a moment and fetches them together. To fetch each one between two sends would take
 * longer than the sends.
 */
export class ReportBatcher {
  private waiting = 0;
  private cancelTimer?: Cancel;

  constructor(
    private readonly clock: Clock,
    private readonly fetch: () => void,
  ) {}

  announce(): void {
    this.waiting += 1;
    if (this.waiting === 1) this.cancelTimer = this.clock.after(LONGEST_WAIT_MS, () => this.release());
    else if (this.waiting === MOST_WAITING) this.release();
  }

  stop(): void {
    this.cancelTimer?.();
    this.waiting = 0;
  }

  private release(): void {
    this.stop();
    this.fetch();
  }
}
