import { DataSource, MigrationExecutor, type QueryRunner } from 'typeorm';
import { loadMigrations } from '../../platform/database/migrate';
import { connectionOptions } from '../../platform/database/connection-options';
import { requireRightsToMigrate } from '../../platform/database/rights';
import { TRANSACTION_SETUP } from '../../platform/database/session-settings';
import { refuseUnwritable } from '../../platform/database/writable';
import { messageOf, propertyOf, Refusal, SetupError } from '../../platform/errors';
import type { BackupHeader } from '../backup/format';
import { readBackup } from '../backup/read-backup';
import { type RunSql } from '../catalogue';
import { load } from './load';
import { clearTarget, objectsOf, refuseRunningServers, refuseForeignObjects } from './target';
import { cancelWaitingWork, type WaitingWorkOptions } from './waiting-work';

export const REPORT_JOB = 'report-restore';

export interface RestoreOptions extends WaitingWorkOptions {
  file: string;
  replace?: boolean;
  ignoreRunningServers?: boolean;
}

export interface Restored {
  rows: number;
  /** What a person should know or look at. */
  notes: string[];
}

export function refuseNewer({ migrations, release }: BackupHeader, file: string): void {
  const known = loadMigrations().map(({ name }) => name);
  const foreign = migrations.find((name) => !known.includes(name));
  if (!foreign) return;
  throw new SetupError(
    `${file} was made by a newer release of Sitewire (${release}, with the migration ${foreign}). Nothing was ` +
      'changed. Restore it with that release, or a later one.',
  );
}

/** All in one transaction: whatever fails, or wherever the process is killed, the database stays as it was. */
export async function restoreDatabase(url: string, header: BackupHeader, options: RestoreOptions): Promise<Restored> {
  const dataSource = await new DataSource({
    type: 'postgres',
    migrations: loadMigrations(),
    installExtensions: false,
    poolErrorHandler: () => undefined,
    extra: { ...connectionOptions(url), application_name: 'sitewire restore' },
  }).initialize();
  const runner = dataSource.createQueryRunner();
  try {
    return await runner.manager.transaction('READ COMMITTED', () => rebuild(dataSource, runner, header, options));
  } catch (error) {
    if (error instanceof Refusal) throw error;
    // For this error, the detail names what depends on a table. The details of other errors may quote rows.
    const detail = propertyOf(error, 'code') === '2BP01' ? ` (${propertyOf(error, 'detail')})` : '';
    throw new SetupError(`The restore failed, and nothing was changed: ${messageOf(error)}${detail}`);
  } finally {
    await runner.release();
    await dataSource.destroy();
  }
}

async function rebuild(
  dataSource: DataSource,
  runner: QueryRunner,
  header: BackupHeader,
  options: RestoreOptions,
): Promise<Restored> {
  const query: RunSql = async <Row>(sql: string, parameters?: unknown[]) =>
    (await runner.query(sql, parameters, true)).records as Row[];
  await query(TRANSACTION_SETUP);
  await refuseUnwritable(runner.manager);
  await requireRightsToMigrate(runner.manager);
  // A server that starts meanwhile waits for this lock.
  await query(`SELECT pg_advisory_xact_lock(hashtextextended('sitewire migrations', 0))`);
  if (!options.ignoreRunningServers) await refuseRunningServers(query);
  const executor = new MigrationExecutor(dataSource, runner);
  const all = [...dataSource.migrations];
  const dropped = await clearTarget(query, all, options.replace ?? false);

  // The rows go into the schema of their own release, and the later migrations then carry them forward.
  dataSource.migrations.splice(
    0,
    all.length,
    ...all.filter(({ constructor }) => header.migrations.includes(constructor.name)),
  );
  await executor.executePendingMigrations();
  const { rows, skipped } = await load(query, readBackup(options.file));
  dataSource.migrations.splice(0, all.length, ...all);
  await executor.executePendingMigrations();

  const present = new Set((await objectsOf(query)).map(({ name }) => name));
  refuseForeignObjects(dropped.filter(({ name }) => !present.has(name)));
  const notes = await cancelWaitingWork(query, options);
  if (skipped.length > 0) notes.push(`Tables that are not Sitewire's were left out: ${skipped.join(', ')}.`);
  await query(`INSERT INTO jobs (kind, lane, payload, run_at, planned_at) VALUES ($1, 'main', $2, $3, $3)`, [
    REPORT_JOB,
    JSON.stringify({ madeAt: header.madeAt, notes }),
    options.now,
  ]);
  return { rows, notes };
}
