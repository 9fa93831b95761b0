import { type Clock, SECOND } from '../../libs/time';

export const SMALLEST_STEP = 5 * SECOND;
const MOST_PERIODS = 20;

/** The time between two steps (moments at which the clock was set). `from` and `until` are what the clock showed in it. */
interface Period {
  offset: number;
  from: number;
  until: number;
}

/** Remembers how the clock has been set since the start, so that a time stored before a step can be converted. */
export class ClockSteps {
  private present: Period;
  /** The latest comes first. */
  private former: Period[] = [];

  constructor(private readonly clock: Clock) {
    const now = clock.now().getTime();
    this.present = { offset: this.offset, from: now, until: now };
  }

  /** The wall clock minus the steady clock. It changes only when the clock is set. */
  get offset(): number {
    return this.clock.since(this.clock.steady.now());
  }

  /** Call it often: a step is only known to lie between two calls. */
  look(): void {
    const { offset, present } = this;
    const now = this.clock.now().getTime();
    const step = offset - present.offset;
    if (Math.abs(step) <= SMALLEST_STEP) {
      this.present = { offset, from: present.from, until: now };
      return;
    }
    this.former = [{ ...present, until: now - step }, ...this.former].slice(0, MOST_PERIODS);
    this.present = { offset, from: present.until + step, until: now };
  }

  /** For a start behind the stored data. Times in the future are converted as if there had been no downtime. */
  startedBehind(latestStored: Date): void {
    const offset = this.offset - this.clock.since(latestStored);
    this.former.push({ offset, from: this.clock.now().getTime(), until: latestStored.getTime() });
  }

  /** What the clock, as it is set now, would have shown then. A time that it showed twice is taken as the later one. */
  byPresentClock(stored: Date): Date {
    this.look();
    const time = stored.getTime();
    const period = [this.present, ...this.former].find(({ from, until }) => from <= time && time <= until);
    return period ? new Date(time + this.present.offset - period.offset) : stored;
  }
}
