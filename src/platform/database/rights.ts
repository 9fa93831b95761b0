import type { EntityManager, MigrationInterface } from 'typeorm';
import { propertyOf, UnusableDatabase } from '../errors';

/** Names are quoted where SQL needs that, so that a remedy can be pasted. */
interface Place {
  role: string;
  schema: string;
  mayCreate: boolean;
}

interface Relation {
  name: string;
  owner: string;
  isOwned: boolean;
  missing: string[];
}

const MOST_NAMED = 3;
const MADE = /\b(?:CREATE (?:\w+ )*?(?:TABLE|VIEW|SEQUENCE)(?: IF NOT EXISTS)?|RENAME TO)\s+(\w+)/gi;

// A backup reads every sequence, also that of an identity column, which an insert may use without any right.
const RELATIONS = `
  WITH named AS (
    SELECT oid FROM pg_class
    WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema()) AND relname = ANY($1))
  SELECT oid, relkind, relname AS name, relowner::regrole::text AS owner,
    pg_has_role(relowner, 'USAGE') AS "isOwned",
    ARRAY(SELECT needed FROM unnest(CASE
        WHEN relname = 'migrations_id_seq' THEN '{}'
        WHEN relkind = 'S' THEN '{USAGE}'
        WHEN relname = 'migrations' OR relkind IN ('v', 'm') THEN '{SELECT}'
        WHEN relname = 'write_probe' THEN '{SELECT,INSERT,UPDATE,DELETE,TRUNCATE}'
        ELSE '{SELECT,INSERT,UPDATE,DELETE}' END::text[]) AS needed
      WHERE NOT CASE WHEN relkind <> 'S' THEN has_table_privilege(c.oid, needed)
        WHEN EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'i')
          THEN has_sequence_privilege(c.oid, 'USAGE, SELECT')
        ELSE has_sequence_privilege(c.oid, needed) END) AS missing
  FROM pg_class c
  WHERE oid IN (TABLE named) OR relkind = 'S' AND oid IN (
    SELECT objid FROM pg_depend
    WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass AND refobjid IN (TABLE named))
  ORDER BY relkind = 'S', relname`;

/** What the migrations make. Other people's tables may share the schema, and Sitewire needs no rights on them. */
export function relationNamesOf(migrations: MigrationInterface[]): string[] {
  const sql = migrations.map((migration) => propertyOf(migration, 'sql') ?? '').join(';');
  return ['migrations', ...[...sql.matchAll(MADE)].flatMap(([, name]) => name ?? [])];
}

/** What the daily work needs. Without this check, a missing right would show only when an alarm needs it. */
export async function requireRightsToWork(manager: EntityManager): Promise<void> {
  const { role, schema } = await placeOf(manager);
  const lacking = (await relationsOf(manager)).filter(({ missing }) => missing.length > 0);
  if (lacking.length === 0) return;
  const grants = [
    `GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA ${schema} TO ${role};`,
    `GRANT USAGE ON ALL SEQUENCES IN SCHEMA ${schema} TO ${role};`,
    ...lacking
      .filter(({ missing }) => missing.includes('TRUNCATE'))
      .map(({ name }) => `GRANT TRUNCATE ON ${schema}.${name} TO ${role};`),
  ];
  throw new UnusableDatabase(
    `The database role ${role} lacks rights on ${some(lacking.map(({ name, missing }) => `${name} (${missing.join(', ')})`))}`,
    `As their owner, run in this database: ${grants.join(' ')}`,
  );
}

/** Postgres shows a sequence that may not be read as unused, so a restored database would give out its ids again. */
export async function requireRightsToBackUp(
  query: <Row>(sql: string, parameters?: unknown[]) => Promise<Row[]>,
  migrations: MigrationInterface[],
): Promise<void> {
  const unreadable = await query<Pick<Place, 'role' | 'schema'> & { name: string }>(
    `SELECT name, quote_ident(current_user) AS role, quote_ident(current_schema()) AS schema FROM (${RELATIONS}) own
     WHERE name <> 'migrations_id_seq' AND CASE WHEN relkind = 'S' THEN NOT has_sequence_privilege(oid, 'USAGE, SELECT') END`,
    [relationNamesOf(migrations)],
  );
  if (!unreadable[0]) return;
  const { role, schema } = unreadable[0];
  throw new UnusableDatabase(
    `A backup needs the sequences, and the database role ${role} may not read ${some(unreadable.map(({ name }) => name))}`,
    `As their owner, run in this database: GRANT SELECT ON ALL SEQUENCES IN SCHEMA ${schema} TO ${role};`,
  );
}

/** What making and changing tables needs. */
export async function requireRightsToMigrate(manager: EntityManager): Promise<void> {
  const { role, schema, mayCreate } = await placeOf(manager);
  const foreign = (await relationsOf(manager)).filter(({ isOwned }) => !isOwned);
  if (foreign[0]) {
    throw new UnusableDatabase(
      `Sitewire must change its tables, and the database role ${role} does not own ${some(foreign.map(({ name }) => name))}`,
      `Run this once with their owner, ${foreign[0].owner}, in DATABASE_URL, and then give ${role} its rights on any ` +
        `new tables and views. Or give each table and view to ${role} with ALTER TABLE … OWNER TO ${role}.`,
    );
  }
  if (!mayCreate) {
    throw new UnusableDatabase(
      `Sitewire must make or change its tables, and the database role ${role} may not create any in the schema ${schema}`,
      `As the schema's owner, run in this database: GRANT CREATE ON SCHEMA ${schema} TO ${role};`,
    );
  }
}

async function placeOf(manager: EntityManager): Promise<Place> {
  const [found] = await manager.query<(Omit<Place, 'schema'> & { schema: string | null; path: string })[]>(
    `SELECT quote_ident(current_user) AS role, quote_ident(current_schema()) AS schema,
       has_schema_privilege(current_schema(), 'CREATE') AS "mayCreate", current_setting('search_path') AS path`,
  );
  if (found?.schema) return { ...found, schema: found.schema };
  const role = String(found?.role);
  throw new UnusableDatabase(
    `The database role ${role} can use no schema of its search_path (${String(found?.path)})`,
    `Name a schema that exists in search_path, and let the role use it, as in: GRANT USAGE, CREATE ON SCHEMA public TO ${role};`,
  );
}

function relationsOf(manager: EntityManager): Promise<Relation[]> {
  return manager.query(RELATIONS, [relationNamesOf(manager.dataSource.migrations)]);
}

function some(names: string[]): string {
  const rest = names.length - MOST_NAMED;
  return `${names.slice(0, MOST_NAMED).join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`;
}
