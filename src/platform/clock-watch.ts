import { Injectable } from '@nestjs/common';
import { Clock, MINUTE, SECOND } from '../../libs/time';
import { ClockSteps, SMALLEST_STEP } from './clock-steps';
import { Database } from './database/database';
import { Jobs } from './jobs/jobs';
import { Lifecycle } from './lifecycle';
import { advanceLatestTime, resetLatestTime } from './platform.queries';
import { RecurringTasks } from './recurring-tasks';
import { Topic } from './topic';

/** No release is older, so an earlier time is wrong even where nothing is stored yet. */
const EARLIEST_TIME = new Date('2025-01-01T00:00:00Z');
const LOOK_EVERY = 2 * SECOND;
const STORE_EVERY = 30 * SECOND;
/** The clocks of servers may differ by this much. After a smaller step back, the clock catches up before anybody could act. */
const TOLERANCE = 2 * MINUTE;

/** Notices when the clock is set back, or starts behind the latest time that any server has stored. */
@Injectable()
export class ClockWatch {
  /**
   * Subscribers restart every wait whose stored start now lies in the future. It is published outside a transaction,
   * and more than once for each step of the clock.
   */
  readonly setBack = new Topic<Date>();
  /** The clock has passed the stored time again, or has been accepted as right. */
  readonly caughtUp = new Topic<Date>();
  /** After each comparison: the stored time if the clock is behind it. */
  readonly compared = new Topic<Date | undefined>();
  private readonly steps: ClockSteps;
  private latest = EARLIEST_TIME;
  private wasBehind = false;
  private lastOffset: number;
  private storedAt = new Date(0);
  private isDue = false;
  /** `setBack` is published twice, since the first time misses rows that other transactions were still writing. */
  private passesLeft = 0;

  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
    lifecycle: Lifecycle,
    tasks: RecurringTasks,
  ) {
    this.steps = new ClockSteps(clock);
    this.lastOffset = this.offset;
    lifecycle.serving.subscribe(() => this.start());
    tasks.onEachServer(LOOK_EVERY, () => this.look());
  }

  /** The wall clock minus the steady clock. It changes only when the clock is set. */
  get offset(): number {
    return this.steps.offset;
  }

  /** The latest time that is stored, for as long as the clock is behind it. */
  get behind(): Date | undefined {
    return this.clock.since(this.latest) < -TOLERANCE ? this.latest : undefined;
  }

  /** It has just caught up, and `caughtUp` is still to come. */
  get isCatchingUp(): boolean {
    return this.wasBehind && !this.behind;
  }

  /** Converts a time that was stored before a step, so that it can be compared with the present. */
  byPresentClock(stored: Date): Date {
    return this.steps.byPresentClock(stored);
  }

  /** The clock is known to be right, so it was the stored time that was wrong. */
  async accept(): Promise<void> {
    await this.database.run(resetLatestTime(this.clock.now()));
    this.compareSoon();
  }

  compareSoon(): void {
    this.isDue = true;
  }

  private async start(): Promise<void> {
    await this.store();
    if (this.clock.since(this.latest) < -SMALLEST_STEP) {
      this.passesLeft = 2;
      // The latest time is stored only now and then, so other rows can be a little later.
      this.steps.startedBehind(new Date(this.latest.getTime() + STORE_EVERY));
    }
    await this.compare();
  }

  private async look(): Promise<void> {
    this.steps.look();
    const step = this.offset - this.lastOffset;
    this.lastOffset += step;
    if (step < -SMALLEST_STEP) this.passesLeft = 2;
    this.isDue ||= Math.abs(step) > SMALLEST_STEP || this.clock.steady.since(this.storedAt) >= STORE_EVERY;
    if (!this.isDue) return;
    await this.store();
    await this.compare();
  }

  private async store(): Promise<void> {
    const stored = await this.database.first(advanceLatestTime(this.clock.now()));
    this.latest = stored && stored.at > EARLIEST_TIME ? stored.at : EARLIEST_TIME;
  }

  private async compare(): Promise<void> {
    if (this.passesLeft > 0) {
      await this.jobs.restartWaits();
      await this.setBack.publish(this.clock.now());
      this.passesLeft -= 1;
    }
    const { behind } = this;
    if (this.wasBehind && !behind) await this.caughtUp.publish(this.clock.now());
    this.wasBehind = behind !== undefined;
    this.storedAt = this.clock.steady.now();
    this.isDue = false;
    await this.compared.publish(behind);
  }
}
