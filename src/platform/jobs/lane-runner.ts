import { Logger } from '@nestjs/common';
import { type Cancel, type Clock, MINUTE, SECOND } from '../../../libs/time';
import { type Database, isOutage, isWriteFailure } from '../database/database';
import { messageOf } from '../errors';
import type { Topic } from '../topic';
import { Wakeable } from '../wakeable';
import type { JobHandler, JobTrouble, Lane } from './job';

interface JobRow {
  id: number;
  kind: string;
  payload: unknown;
  failures: number;
}

interface Due {
  at: Date | null;
}

/** Runs one lane's jobs, each in the transaction that holds its row, so a dead server's job is free at once. */
export class LaneRunner {
  readonly handlers = new Map<string, JobHandler<unknown>>();
  private readonly logger = new Logger('Jobs');
  private readonly workers: Wakeable[];
  private cancelTimer?: Cancel;

  constructor(
    private readonly lane: Lane,
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly trouble: Topic<JobTrouble>,
  ) {
    const report = (error: unknown): void => {
      if (!isOutage(error)) this.logger.error(error);
    };
    this.workers = Array.from({ length: lane.concurrency }, () => {
      const worker: Wakeable = new Wakeable(() => database.detached(() => this.drain(worker)), report);
      return worker;
    });
  }

  wake(): void {
    for (const worker of this.workers) worker.wake();
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.stop()));
    this.cancelTimer?.();
  }

  private async drain(worker: Wakeable): Promise<void> {
    let next: Date | null = this.clock.now();
    while (next && next <= this.clock.now()) {
      if (worker.isStopped) return;
      next = await this.database.transaction(() => this.runNext());
    }
    this.cancelTimer?.();
    if (next) this.cancelTimer = this.clock.after(-this.clock.since(next), () => this.wake());
  }

  /** Runs a job if one is due and free, and tells when to look again. */
  private async runNext(): Promise<Date | null> {
    const now = this.clock.now();
    const job = await this.database.row<JobRow>(
      `SELECT id, kind, payload, failures FROM jobs WHERE lane = $1 AND run_at <= $2 AND kind = ANY($3)
       ORDER BY run_at, id LIMIT 1 FOR UPDATE SKIP LOCKED`,
      [this.lane.name, now, [...this.handlers.keys()]],
    );
    if (job) return this.run(job);
    const sql = 'SELECT min(run_at) AS at FROM jobs WHERE lane = $1 AND run_at > $2';
    return (await this.database.row<Due>(sql, [this.lane.name, now]))?.at ?? null;
  }

  private async run(job: JobRow): Promise<Date | null> {
    const startedAt = this.clock.now().getTime();
    let again: Date | undefined;
    try {
      const outcome = await this.database.savepoint(async () => this.handlers.get(job.kind)?.(job.payload));
      again = outcome?.again;
    } catch (error) {
      // Whatever the error looks like: if it is this connection that has failed, postponing fails too.
      await this.postpone(job, error);
      return this.clock.now();
    }
    if (job.failures > 0) await this.tell({ kind: job.kind, failures: job.failures, error: null });
    // The next due time comes back with it, which spares a lone job a second, empty transaction.
    // If the clock was set back meanwhile, `again` may be counted from the earlier reading.
    const plannedAt = new Date(Math.max(startedAt, this.clock.now().getTime()));
    const next = await this.database.row<Due>(
      `${again ? 'UPDATE jobs SET run_at = $3, planned_at = $4, failures = 0' : 'DELETE FROM jobs'} WHERE id = $1
       RETURNING least($3::timestamptz, (SELECT min(run_at) FROM jobs WHERE lane = $2 AND id <> $1)) AS at`,
      [job.id, this.lane.name, again, ...(again ? [plannedAt] : [])],
    );
    return next?.at ?? null;
  }

  /** A job is never given up: what it stands for may be an alarm. */
  private async postpone(job: JobRow, error: unknown): Promise<void> {
    const wait = job.failures === 0 ? 0 : Math.min(2 ** job.failures * SECOND, 10 * MINUTE);
    await this.database.rows('UPDATE jobs SET run_at = $2, planned_at = $3, failures = failures + 1 WHERE id = $1', [
      job.id,
      this.clock.fromNow(wait),
      this.clock.now(),
    ]);
    this.logger.error(`Job ${job.kind} failed: ${messageOf(error)}`, error);
    // That is told once, as an outage, and not for each kind of job.
    if (isWriteFailure(error)) return;
    await this.tell({ kind: job.kind, failures: job.failures + 1, error: messageOf(error) });
  }

  private async tell(trouble: JobTrouble): Promise<void> {
    await this.database
      .savepoint(() => this.trouble.publish(trouble))
      .catch((error: unknown) => isOutage(error) || this.logger.error(error));
  }
}
