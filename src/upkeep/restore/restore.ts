import { z } from 'zod';
import { reachPostgres } from '../../platform/database/postgres';
import type { Environment } from '../../platform/settings/environment';
import { Settings } from '../../platform/settings/settings';
import { verifyBackup } from '../backup/read-backup';
import { type KeyOptions, planKey } from './key-plan';
import { type RestoreOptions, refuseNewer, type Restored, restoreDatabase } from './restore-database';

/** Puts a backup into the database that the settings name. The file and the key are checked before that is opened. */
export async function restore(
  environment: Environment,
  options: RestoreOptions & KeyOptions,
): Promise<Restored & { madeAt: string }> {
  const settings = new Settings(environment);
  const header = await verifyBackup(options.file);
  refuseNewer(header, options.file);
  const key = planKey(header, options, environment, settings.dataDir);
  const settingHasPin = environment.read('SITEWIRE_MODEM_PIN', z.string().optional()) !== undefined;
  const postgres = await reachPostgres(settings, 'tool');
  try {
    key.prepare();
    const { rows, notes } = await restoreDatabase(postgres.url, header, { ...options, settingHasPin }).catch(
      (error: unknown) => {
        key.undo();
        throw error;
      },
    );
    return { madeAt: header.madeAt, rows, notes: [...key.finish(), ...notes] };
  } finally {
    await postgres.release();
  }
}
