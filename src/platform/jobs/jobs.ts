import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { Clock, SECOND } from '../../../libs/time';
import { Coordination } from '../database/coordination';
import { Database } from '../database/database';
import { Topic } from '../topic';
import { type JobHandler, type JobQueue, type JobTrouble, type Lane, MAIN_LANE } from './job';
import { LaneRunner } from './lane-runner';

/**
 * Durable work and deadlines. A handler runs in the transaction that removes its job, so what it writes to the
 * database happens exactly once, on whichever server, and what it does outside happens at least once.
 */
@Injectable()
export class Jobs implements BeforeApplicationShutdown {
  readonly trouble = new Topic<JobTrouble>();
  private readonly runners = new Map<string, LaneRunner>();
  private readonly recurring: { kind: string; lane: Lane }[] = [];
  private started = false;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly clock: Clock,
  ) {}

  /** Call in a constructor. The kind and the payload's shape are stored, so they must outlast releases. */
  define<Payload extends object>(kind: string, handler: JobHandler<Payload>, lane = MAIN_LANE): JobQueue<Payload> {
    this.runnerOf(lane).handlers.set(kind, handler as JobHandler<unknown>);
    const insert = async (source: string, parameters: unknown[], runAt?: Date, isFixed = false): Promise<void> => {
      const now = this.clock.now();
      const next = parameters.length + 1;
      await this.database.rows(
        `WITH source AS (${source})
         INSERT INTO jobs (kind, lane, run_at, planned_at, payload)
         SELECT $${next}, $${next + 1}, $${next + 2}, $${next + 3}, payload FROM source
         RETURNING pg_notify('sitewire', 'jobs:' || lane)`,
        [...parameters, kind, lane.name, runAt ?? now, isFixed ? null : now],
      );
    };
    return {
      add: (payload, runAt) => insert('SELECT $1::jsonb AS payload', [JSON.stringify(payload)], runAt),
      addAt: (payload, time) => insert('SELECT $1::jsonb AS payload', [JSON.stringify(payload)], time, true),
      addForEach: (statement, parameters) => insert(statement, parameters),
      hurry: async () => {
        await this.database.rows(
          `UPDATE jobs SET run_at = $3, planned_at = $3 WHERE id IN
           (SELECT id FROM jobs WHERE lane = $1 AND kind = $2 AND run_at > $3 FOR UPDATE SKIP LOCKED)`,
          [lane.name, kind, this.clock.now()],
        );
        await this.coordination.announce(`jobs:${lane.name}`);
      },
    };
  }

  /** Runs a task at this interval on one of the servers. Runs that fall into downtime are made up by a single one. */
  every(kind: string, intervalMs: number, task: () => Promise<unknown>, lane = MAIN_LANE): void {
    this.recurring.push({ kind, lane });
    const handler = async (): Promise<{ again: Date }> => {
      const again = this.clock.fromNow(intervalMs);
      await task();
      return { again };
    };
    this.define(kind, handler, lane);
  }

  /** Only a server runs jobs; a command-line tool may add them. */
  async start(): Promise<void> {
    // Checked first, since an insert that conflicts would wait for a server that is running the job.
    await this.database.rows(
      `INSERT INTO jobs (kind, lane, payload, run_at, planned_at, recurring)
       SELECT kind, lane, '{}', $3, $3, true FROM unnest($1::text[], $2::text[]) AS wanted (kind, lane)
       WHERE NOT EXISTS (SELECT FROM jobs WHERE kind = wanted.kind AND recurring) ON CONFLICT DO NOTHING`,
      [this.recurring.map(({ kind }) => kind), this.recurring.map(({ lane }) => lane.name), this.clock.now()],
    );
    this.started = true;
    for (const [name, runner] of this.runners) {
      this.coordination.on(`jobs:${name}`, () => runner.wake());
      runner.wake();
    }
  }

  /**
   * For a clock that was set back: a wait that began in what is now the future begins anew, and recurring work is due.
   * Any other wait has at most its whole length left, so no job waits longer than it was meant to.
   */
  async restartWaits(): Promise<void> {
    await this.replan(
      "CASE WHEN recurring THEN $1 ELSE $1::timestamptz + greatest(run_at - planned_at, interval '0') END",
      'planned_at > $1 OR (recurring AND planned_at IS NULL)',
    );
  }

  /** For when the cause of their failures is known to be gone. */
  async retryFailed(): Promise<void> {
    await this.replan('$1', 'failures > 0 AND run_at > $1');
  }

  /** The net beneath the notifications: it finds what a dead server left behind. */
  @Interval(4 * SECOND)
  async tick(): Promise<void> {
    if (!this.started) return;
    const due = await this.database
      .rows<{ lane: string }>('SELECT DISTINCT lane FROM jobs WHERE run_at <= $1', [this.clock.now()])
      .catch(() => []);
    for (const { lane } of due) this.runners.get(lane)?.wake();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.started = false;
    await Promise.all([...this.runners.values()].map((runner) => runner.stop()));
  }

  private async replan(runAt: string, condition: string): Promise<void> {
    await this.database.rows(
      `UPDATE jobs SET run_at = ${runAt}, planned_at = $1
       WHERE id IN (SELECT id FROM jobs WHERE ${condition} FOR UPDATE SKIP LOCKED)
       RETURNING pg_notify('sitewire', 'jobs:' || lane)`,
      [this.clock.now()],
    );
  }

  private runnerOf(lane: Lane): LaneRunner {
    const runner = this.runners.get(lane.name) ?? new LaneRunner(lane, this.database, this.clock, this.trouble);
    this.runners.set(lane.name, runner);
    return runner;
  }
}
