import { escapeIdentifier } from 'pg';
import { SetupError } from '../../platform/errors';
import type { BackupPart } from '../backup/format';
import { OWN_RELATION, type RunSql, type TableDefinition, tablesOf } from '../catalogue';

interface Loaded {
  rows: number;
  /** Tables that somebody had put beside Sitewire's. */
  skipped: string[];
}

/** Fills the tables, which must have the schema of the backup's release. Their owner can do it, without a superuser. */
export async function load(query: RunSql, parts: AsyncIterable<BackupPart>): Promise<Loaded> {
  const tables = await tablesOf(query);
  const resumeStatements = await suspendChecks(query);
  // A migration may have put rows in.
  await query(`TRUNCATE ${tables.map(({ name }) => escapeIdentifier(name)).join(', ')}`);
  const loaded: Loaded = { rows: 0, skipped: [] };
  let insert: string | undefined;
  for await (const part of parts) {
    if ('table' in part) {
      const table = tables.find(({ name }) => name === part.table);
      insert = table && insertInto(table, part.columns);
      if (!table) loaded.skipped.push(part.table);
    } else if ('rows' in part && insert) {
      loaded.rows += (await query<{ count: number }>(insert, [part.rows]))[0]?.count ?? 0;
    } else if ('sequences' in part) {
      await query('SELECT setval(to_regclass(quote_ident(key)), value::bigint) FROM jsonb_each_text($1)', [
        JSON.stringify(part.sequences),
      ]);
    }
  }
  for (const { name } of tables) await query(`ANALYZE ${escapeIdentifier(name)}`);
  for (const statement of resumeStatements) await query(statement);
  return loaded;
}

/**
 * Sets aside foreign keys, so that tables may come in any order; triggers, whose results are in the backup already;
 * and plain indexes, which are quicker built in one go. Gives the statements that put them back and check the rows.
 */
async function suspendChecks(query: RunSql): Promise<string[]> {
  const checks = await query<{ off: string; on: string }>(
    `SELECT 1 AS position, format('ALTER TABLE %I DROP CONSTRAINT %I', relname, conname) AS off,
       format('ALTER TABLE %I ADD CONSTRAINT %I %s', relname, conname, pg_get_constraintdef(k.oid)) AS "on"
     FROM pg_constraint k JOIN pg_class c ON c.oid = conrelid WHERE contype = 'f' AND ${OWN_RELATION}
     UNION ALL SELECT 2, format('ALTER TABLE %I DISABLE TRIGGER %I', relname, tgname),
       format('ALTER TABLE %I ENABLE TRIGGER %I', relname, tgname)
     FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid WHERE NOT tgisinternal AND ${OWN_RELATION}
     UNION ALL SELECT 3, format('DROP INDEX %I', relname), pg_get_indexdef(c.oid)
     FROM pg_index JOIN pg_class c ON c.oid = indexrelid WHERE NOT indisunique AND NOT indisexclusion AND ${OWN_RELATION}
     ORDER BY position`,
  );
  for (const { off } of checks) await query(off);
  return checks.map(({ on }) => on).reverse();
}

/** Names and types come from the catalogue; nothing of the file becomes SQL. */
function insertInto(table: TableDefinition, columns: string[]): string {
  const values = columns.map((name, index) => {
    const column = table.columns.find((candidate) => candidate.name === name);
    if (!column) throw new SetupError(`The backup has a column ${table.name}.${name} that Sitewire did not make.`);
    return `(given->>${index})::${column.type}`;
  });
  return `WITH added AS (
      INSERT INTO ${escapeIdentifier(table.name)} (${columns.map(escapeIdentifier).join(', ')}) OVERRIDING SYSTEM VALUE
      SELECT ${values.join(', ')} FROM jsonb_array_elements($1) AS given RETURNING 1)
    SELECT count(*)::int FROM added`;
}
