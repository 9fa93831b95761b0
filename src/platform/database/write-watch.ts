import { statfs } from 'node:fs/promises';
import { Injectable, Logger } from '@nestjs/common';
import { Clock, SECOND } from '../../../libs/time';
import { messageOf, propertyOf } from '../errors';
import { Jobs } from '../jobs/jobs';
import { advanceLatestTime, takeNewSpace } from '../platform.queries';
import { RecurringTasks } from '../recurring-tasks';
import { Settings } from '../settings/settings';
import { withProbe } from './connection-options';
import { Connections } from './connections';
import { Database, isOutage, isWriteFailure, READ_ONLY } from './database';

const LOOK_EVERY = 5 * SECOND;
/** Longer than a modem's poll, which offers a waiting message again. */
const QUIET_FOR = 15 * SECOND;
const PROBE_EVERY = 15 * SECOND;
const NO_ANSWER_AFTER = 20 * SECOND;
const NEARLY_FULL_BYTES = 32e6;
/** A lost right, or a damaged table or index. Unlike a full disk, it may concern one table alone. */
const TABLE_FAULT = /^(42501|XX00[12])$/;

export interface DatabaseTrouble {
  /** Whether it answers, and only writing fails. */
  answers: boolean;
  cause: string;
  /** By the wall clock and by the steady clock. */
  since: { wall: Date; steady: Date };
}

/** Checks that the database can store data. A database that answers may still be full or read-only. */
@Injectable()
export class WriteWatch {
  private readonly logger = new Logger('Database');
  private found?: DatabaseTrouble;
  private failedAt = new Date(0);
  private probedAt = new Date(0);
  private metReadOnly = false;

  constructor(
    private readonly database: Database,
    private readonly connections: Connections,
    private readonly jobs: Jobs,
    private readonly settings: Settings,
    private readonly clock: Clock,
    tasks: RecurringTasks,
  ) {
    database.onFailure((error) => {
      if (!isWriteFailure(error) && !TABLE_FAULT.test(propertyOf(error, 'code') ?? '')) return;
      this.failedAt = clock.steady.now();
      this.metReadOnly ||= propertyOf(error, 'code') === READ_ONLY;
      this.note(error, true);
    });
    tasks.onEachServer(LOOK_EVERY, () => this.look());
  }

  /** Kept in memory, so it can be read while the database is away. */
  get trouble(): DatabaseTrouble | undefined {
    return this.found;
  }

  private async look(): Promise<void> {
    const { steady } = this.clock;
    if (!this.found && steady.since(this.probedAt) < PROBE_EVERY) return;
    this.probedAt = steady.now();
    // A write that hangs gives no error, so a timer reports it. The timer runs in real time, also in tests.
    const hanging = setTimeout(() => this.note('A write has had no answer for 20 seconds', true), NO_ANSWER_AFTER);
    try {
      if (this.metReadOnly) await this.leaveReadOnlyConnections();
      // Any small write would do as a test. This one is useful too: see `ClockWatch`.
      await this.database.all(advanceLatestTime(this.clock.now()));
      if (this.found?.answers || (await this.isNearlyFull())) await this.database.run(takeNewSpace());
      if (this.found && steady.since(this.failedAt) >= QUIET_FOR) await this.recover();
    } catch (error) {
      this.note(error, isWriteFailure(error) || !isOutage(error));
    } finally {
      clearTimeout(hanging);
    }
  }

  private note(error: unknown, answers: boolean): void {
    const cause = messageOf(error);
    if (answers && !this.found?.answers) this.logger.warn(`Writing fails; messages wait in the modems (${cause})`);
    const since = this.found?.since ?? { wall: this.clock.now(), steady: this.clock.steady.now() };
    this.found = { answers, cause, since };
  }

  private async recover(): Promise<void> {
    await this.jobs.retryFailed();
    this.found = undefined;
  }

  private async isNearlyFull(): Promise<boolean> {
    const disk = this.settings.databaseUrl ? undefined : await statfs(this.settings.dataDir).catch(() => undefined);
    return disk !== undefined && disk.bavail * disk.bsize < NEARLY_FULL_BYTES;
  }

  /** A connection stays read-only when the setting is lifted, or when the address has moved to a new primary. */
  private async leaveReadOnlyConnections(): Promise<void> {
    const { rows } = await withProbe(this.database.url, (fresh) =>
      fresh.query<{ transaction_read_only: string }>('SHOW transaction_read_only'),
    );
    this.metReadOnly = rows[0]?.transaction_read_only !== 'off';
    if (!this.metReadOnly) this.connections.cutAll();
  }
}
