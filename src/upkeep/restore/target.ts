import { setTimeout as pause } from 'node:timers/promises';
import type { MigrationInterface } from 'typeorm';
import { relationNamesOf } from '../../platform/database/rights';
import { SetupError } from '../../platform/errors';
import { migrationsOf, OWN_RELATION, type RunSql } from '../catalogue';

interface SchemaObject {
  kind: (typeof DROP_ORDER)[number];
  name: string;
}

const DROP_ORDER = ['VIEW', 'TABLE', 'SEQUENCE', 'ROUTINE'] as const;

export async function refuseRunningServers(query: RunSql): Promise<void> {
  // The connections of a server that has just stopped take a moment to go.
  for (let looks = 0; looks < 10; looks++) {
    await query('SELECT pg_stat_clear_snapshot()');
    const servers = await query(
      `SELECT FROM pg_stat_activity WHERE datname = current_database()
       AND application_name ~ '^sitewire( [0-9a-f]{12}( session)?)?$'`,
    );
    if (servers.length === 0) return;
    await pause(100);
  }
  throw new SetupError(
    'A Sitewire server is using this database. Stop every server, then restore. Nothing was changed.',
  );
}

export function objectsOf(query: RunSql): Promise<SchemaObject[]> {
  return query(
    `SELECT CASE relkind WHEN 'v' THEN 'VIEW' WHEN 'r' THEN 'TABLE' ELSE 'SEQUENCE' END AS kind,
       c.oid::regclass::text AS name
     FROM pg_class c WHERE ${OWN_RELATION} AND relkind IN ('v', 'r', 'S')
     UNION ALL SELECT 'ROUTINE', p.oid::regprocedure::text FROM pg_proc p JOIN pg_namespace n ON n.oid = pronamespace
     WHERE nspname = current_schema()
     AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')`,
  );
}

/**
 * Empties the schema. If the installation was of this release, it returns what it dropped. The migrations must then
 * make all of that again, and anything else was not Sitewire's.
 */
export async function clearTarget(query: RunSql, own: MigrationInterface[], replace: boolean): Promise<SchemaObject[]> {
  const objects = await objectsOf(query);
  const migrations = await migrationsOf(query);
  if (migrations.length === 0) {
    refuseForeignObjects(objects.filter(({ kind }) => kind === 'TABLE'));
    return [];
  }
  if (!replace) {
    throw new SetupError(
      'The database already holds an installation, and nothing was changed. To delete it and put the backup in its ' +
        'place, add --replace.',
    );
  }
  const known = own.map(({ constructor }) => constructor.name);
  const ownNames = relationNamesOf(own);
  // The views of a newer release can be recognised only by their names.
  const isNewer = migrations.some((name) => !known.includes(name));
  const dropped = objects.filter(
    ({ kind, name }) => kind !== 'VIEW' || ownNames.includes(name) || (isNewer && name.endsWith('_view')),
  );
  // Without CASCADE, so that another person's view on these tables stops the restore and is not deleted.
  for (const kind of DROP_ORDER) {
    const names = dropped.filter((object) => object.kind === kind).map(({ name }) => name);
    if (names.length > 0) await query(`DROP ${kind} IF EXISTS ${names.join(', ')}`);
  }
  return migrations.toSorted().join() === known.toSorted().join() ? dropped : [];
}

export function refuseForeignObjects(objects: SchemaObject[]): void {
  if (objects.length === 0) return;
  const names = objects.slice(0, 3).map(({ name }) => name);
  throw new SetupError(
    `The database holds something that is not Sitewire's (${names.join(', ')}), and nothing was changed. ` +
      'Restore into an empty database.',
  );
}
