import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { type DataSource, type EntityManager, MigrationExecutor, type MigrationInterface } from 'typeorm';
import { SetupError } from '../errors';
import { requireRightsToMigrate, requireRightsToWork } from './rights';
import { refuseUnwritable } from './writable';

type MigrationClass = new () => MigrationInterface;

const FOLDER = join(__dirname, '../../../migrations');

export function loadMigrations(): MigrationClass[] {
  const load = createRequire(__filename);
  return readdirSync(FOLDER)
    .filter((file) => /^\d/.test(file) && extname(file) === extname(__filename))
    .sort()
    .flatMap((file) => Object.values(load(join(FOLDER, file)) as Record<string, MigrationClass>));
}

/** Brings the schema up to date in one transaction. Of servers that start together, one does it and the rest wait. */
export async function migrate(dataSource: DataSource): Promise<void> {
  await dataSource.transaction(async (manager) => {
    // This server sends no heartbeat yet. Under its usual name, other servers would end the connection as frozen.
    await manager.query(`SET LOCAL application_name = 'sitewire migration'`);
    await refuseUnwritable(manager);
    await manager.query(`SELECT pg_advisory_xact_lock(hashtextextended('sitewire migrations', 0))`);
    const known = new Set(dataSource.migrations.map((migration) => migration.constructor.name));
    await requireRightsToWork(manager);
    const executed = await executedIn(manager);
    const foreign = executed.find((name) => !known.has(name));
    if (foreign) {
      throw new SetupError(
        `The database was last used by a newer release of Sitewire (it has the migration ${foreign}). ` +
          'Install that release again, or restore a backup that this one made.',
      );
    }
    if ([...known].every((name) => executed.includes(name))) return;
    await requireRightsToMigrate(manager);
    await new MigrationExecutor(dataSource, manager.queryRunner).executePendingMigrations();
  });
}

/** TypeORM's own way to ask would make the table, which the role may have no right to do. */
async function executedIn(manager: EntityManager): Promise<string[]> {
  const tables = await manager.query<unknown[]>(
    `SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'migrations'`,
  );
  if (tables.length === 0) return [];
  return (await manager.query<{ name: string }[]>('SELECT name FROM migrations ORDER BY id DESC')).map(
    ({ name }) => name,
  );
}
