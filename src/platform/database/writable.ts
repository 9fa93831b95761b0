import type { EntityManager } from 'typeorm';
import { UnusableDatabase } from '../errors';

/** Both settings are somebody's deliberate choice, so they are reported and never overridden. */
export async function refuseUnwritable(manager: EntityManager): Promise<void> {
  const [found] = await manager.query<{ isStandby: boolean; isReadOnly: boolean; skipsTriggers: boolean }[]>(
    `SELECT pg_is_in_recovery() AS "isStandby", current_setting('transaction_read_only')::boolean AS "isReadOnly",
       current_setting('session_replication_role') = 'replica' AS "skipsTriggers"`,
  );
  if (found?.isStandby) {
    throw new UnusableDatabase(
      'The database is a standby, which is read-only',
      'Set DATABASE_URL to the primary, or promote this standby.',
    );
  }
  if (found?.isReadOnly) {
    throw new UnusableDatabase(
      'The database is read-only',
      'Turn default_transaction_read_only off where it is set: for the server, the database or the role, in ' +
        'PGOPTIONS or in DATABASE_URL. Some hosts turn it on when the disk is full.',
    );
  }
  if (found?.skipsTriggers) {
    throw new UnusableDatabase(
      'The database runs no triggers and checks no foreign keys',
      'Set session_replication_role back to origin.',
    );
  }
}
