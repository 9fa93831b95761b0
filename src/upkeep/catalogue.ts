import { escapeIdentifier } from 'pg';

/** Runs a statement and gives its rows, on whatever connection the caller has. */
export type RunSql = <Row>(sql: string, parameters?: unknown[]) => Promise<Row[]>;

export interface TableDefinition {
  name: string;
  columns: { name: string; type: string }[];
}

/** For `pg_class AS c`: the objects of Sitewire's schema, without those of extensions. */
export const OWN_RELATION = `c.relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
  AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')`;

/** The tables that a backup needs. That leaves out `migrations`, and unlogged tables, which a crash empties anyway. */
export function tablesOf(query: RunSql): Promise<TableDefinition[]> {
  return query(
    `SELECT c.relname AS name,
       json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) ORDER BY attnum) AS columns
     FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     WHERE ${OWN_RELATION} AND relkind = 'r' AND relpersistence = 'p' AND relname <> 'migrations' GROUP BY 1 ORDER BY 1`,
  );
}

/** The migrations that the database has had, in order; none if it is not Sitewire's. */
export async function migrationsOf(query: RunSql): Promise<string[]> {
  if (
    (await query(`SELECT WHERE to_regclass('migrations') IS NOT NULL AND to_regproc('announce_change') IS NOT NULL`))
      .length === 0
  )
    return [];
  return (await query<{ name: string }>('SELECT name FROM migrations ORDER BY id')).map(({ name }) => name);
}

/** The ids of the keys that sealed what is stored: in columns named `sealed_…`, and in options. */
export async function sealingKeysOf(query: RunSql): Promise<string[]> {
  const inColumns = (await tablesOf(query)).flatMap((table) =>
    table.columns
      .filter(({ name }) => name.startsWith('sealed_'))
      .map(
        ({ name }) => `UNION SELECT split_part(${escapeIdentifier(name)}, '.', 2) FROM ${escapeIdentifier(table.name)}`,
      ),
  );
  const found = await query<{ id: string }>(
    `SELECT id FROM (
       SELECT (regexp_matches(value::text, '"sealed\\w*": "v1\\.(\\w+)\\.', 'g'))[1] AS id FROM preferences
       ${inColumns.join(' ')}) AS ids WHERE id IS NOT NULL ORDER BY id`,
  );
  return found.map(({ id }) => id);
}
