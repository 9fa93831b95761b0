import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { SystemClock } from '../../libs/time';
import { reachPostgres } from '../platform/database/postgres';
import { SetupError } from '../platform/errors';
import { keyFile } from '../platform/secrets/secret-key';
import { Secrets } from '../platform/secrets/secrets';
import { Environment } from '../platform/settings/environment';
import { Settings } from '../platform/settings/settings';
import { backupName, writeBackup } from '../upkeep/backup/write-backup';
import { presentKey } from '../upkeep/restore/key-plan';

/** It runs no migration and creates no database or key, so it is safe before an upgrade. Returns the lines to print. */
export async function backUp(
  path: string,
  { withKey, overwrite }: { withKey?: boolean; overwrite?: boolean },
  environment = Environment.load(),
): Promise<string[]> {
  const settings = new Settings(environment);
  const { dataDir, databaseUrl } = settings;
  if (!databaseUrl && !existsSync(join(dataDir, 'postgres')))
    throw new SetupError(
      `There is no database in ${dataDir}. Set SITEWIRE_DATA_DIR or DATABASE_URL as for the server.`,
    );
  const key = withKey ? presentKey(environment, dataDir) : undefined;
  if (withKey && !key) throw new SetupError(`There is no secret key in ${keyFile(dataDir)} or SITEWIRE_SECRET_KEY.`);
  const now = new SystemClock().now();
  const file = fileAt(path, now, overwrite);

  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort();
  const postgres = await reachPostgres(settings, 'tool');
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    const { bytes, keyIds } = await writeBackup({ url: postgres.url, file, now, key, signal: interrupted.signal });
    const missing = keyIds.filter((id) => !key || id !== new Secrets(key).keyId);
    const lines = [`Wrote ${file} (${(bytes / 1e6).toFixed(2)} MB).`];
    if (key) lines.push('It holds the secret key: guard it like the passwords themselves.');
    if (missing.length > 0)
      lines.push(
        `Its PINs and passwords need the secret key ${missing.join(' and ')}, which is not in it. Keep a copy of ` +
          `${keyFile(dataDir)}, or of SITEWIRE_SECRET_KEY, somewhere else.`,
      );
    return lines;
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    await postgres.release();
  }
}

function fileAt(path: string, now: Date, overwrite = false): string {
  const isFolder = path.endsWith('/') || (existsSync(path) && statSync(path).isDirectory());
  const file = isFolder ? resolve(path, backupName(now)) : resolve(path);
  if (!existsSync(dirname(file))) throw new SetupError(`There is no folder ${dirname(file)}. Make it, or mount it.`);
  if (!existsSync(file)) return file;
  // The finished backup is renamed into place, which would replace a device or a pipe.
  if (!statSync(file).isFile()) throw new SetupError(`${file} is not a plain file.`);
  if (!overwrite) throw new SetupError(`${file} exists. Choose another name, or add --overwrite.`);
  return file;
}
