import { escapeIdentifier } from 'pg';
import { version } from '../../../package.json';
import { loadMigrations } from '../../platform/database/migrate';
import { requireRightsToBackUp } from '../../platform/database/rights';
import { TRANSACTION_SETUP } from '../../platform/database/session-settings';
import { SetupError } from '../../platform/errors';
import { migrationsOf, type RunSql, sealingKeysOf, type TableDefinition, tablesOf } from '../catalogue';
import { FORMAT, type BackupHeader } from './format';

const LINE_LENGTH = 500_000;
const MOST_ROWS_A_LINE = 2000;

/** Takes one snapshot on a connection of its own, and keeps a migration from changing the tables under it. */
export async function beginSnapshot(query: RunSql, madeAt: Date, key?: Buffer): Promise<BackupHeader> {
  await query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${TRANSACTION_SETUP}`);
  const migrations = await migrationsOf(query);
  if (migrations.length === 0) throw new SetupError('This database holds nothing of Sitewire. Check DATABASE_URL.');
  await requireRightsToBackUp(
    query,
    loadMigrations().map((Migration) => new Migration()),
  );
  const names = (await tablesOf(query)).map(({ name }) => escapeIdentifier(name));
  await query(`LOCK TABLE ${names.join(', ')} IN ACCESS SHARE MODE`);
  return {
    sitewireBackup: FORMAT,
    release: version,
    madeAt: madeAt.toISOString(),
    migrations,
    keyIds: await sealingKeysOf(query),
    key: key?.toString('hex') ?? null,
  };
}

export async function* linesOfSnapshot(query: RunSql, header: BackupHeader): AsyncGenerator<string> {
  yield JSON.stringify(header);
  for (const table of await tablesOf(query)) {
    yield JSON.stringify({ table: table.name, columns: table.columns.map(({ name }) => name) });
    yield* rowsOf(query, table);
  }
  // A snapshot does not cover sequences. They are read last, so that each is at least as high as every id in the rows.
  const sequences = await query<{ name: string; value: string }>(
    `SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL AND sequencename <> 'migrations_id_seq'`,
  );
  yield JSON.stringify({ sequences: Object.fromEntries(sequences.map(({ name, value }) => [name, value])) });
}

/** Each fetch is sized by the one before, so that memory stays flat for wide rows too. */
async function* rowsOf(query: RunSql, { name, columns }: TableDefinition): AsyncGenerator<string> {
  const values = columns.map((column) => `${escapeIdentifier(column.name)}::text`).join(', ');
  await query(
    `DECLARE backup NO SCROLL CURSOR FOR SELECT to_json(ARRAY[${values}])::text AS row FROM ${escapeIdentifier(name)}`,
  );
  for (let count = 10; ;) {
    const rows = await query<{ row: string }>(`FETCH ${count} FROM backup`);
    if (rows.length === 0) break;
    const line = `[${rows.map(({ row }) => row).join(',')}]`;
    yield line;
    count = Math.min(Math.ceil((rows.length * LINE_LENGTH) / line.length), 4 * count, MOST_ROWS_A_LINE);
  }
  await query('CLOSE backup');
}
