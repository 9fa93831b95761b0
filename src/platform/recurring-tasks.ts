import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { Clock, SECOND } from '../../libs/time';
import { Database, isOutage } from './database/database';
import { MAIN_LANE } from './jobs/job';
import { Jobs } from './jobs/jobs';
import { Lifecycle } from './lifecycle';
import { Wakeable } from './wakeable';

const TICK = SECOND;
const POLL_JOBS_EVERY = 4 * SECOND;

interface LocalTask {
  worker: Wakeable;
  intervalMs: number;
  /** Counted from the start of the server. */
  dueAfterMs: number;
}

/** The one way to repeat work. Call its methods in a constructor. Nothing runs before the server has started. */
@Injectable()
export class RecurringTasks implements OnModuleDestroy {
  private readonly logger = new Logger('RecurringTasks');
  private readonly tasks: LocalTask[] = [];
  private startedAt?: Date;

  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
    lifecycle: Lifecycle,
  ) {
    lifecycle.serving.subscribe(() => Promise.resolve((this.startedAt = clock.steady.now())));
    this.onEachServer(POLL_JOBS_EVERY, () => jobs.tick());
  }

  /** Runs outside a transaction, also while the database is away, and never twice at once. */
  onEachServer(intervalMs: number, task: () => unknown, firstAfterMs = intervalMs): void {
    const worker = new Wakeable(
      async () => {
        await this.database.detached(task);
      },
      (error) => isOutage(error) || this.logger.error(error),
    );
    this.tasks.push({ worker, intervalMs, dueAfterMs: firstAfterMs });
  }

  /** Runs as a job, in a transaction. One run makes up for all that fell into downtime. */
  onOneServer(kind: string, intervalMs: number, task: () => Promise<unknown>, lane = MAIN_LANE): void {
    const handler = async (): Promise<{ again: Date }> => {
      const again = this.clock.fromNow(intervalMs);
      await task();
      return { again };
    };
    this.jobs.defineRecurring(kind, handler, lane);
  }

  @Interval(TICK)
  tick(): void {
    if (!this.startedAt) return;
    const runningForMs = this.clock.steady.since(this.startedAt);
    for (const task of this.tasks) {
      // The nearest tick runs it, so that a tick which comes a moment early does not skip it.
      if (task.dueAfterMs - runningForMs > TICK / 2) continue;
      task.dueAfterMs = runningForMs + task.intervalMs;
      task.worker.wake();
    }
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.tasks.map(({ worker }) => worker.stop()));
  }
}
