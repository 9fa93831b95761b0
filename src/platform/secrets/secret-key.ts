import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { makeDataDir } from '../database/embedded/folders';
import { messageOf, propertyOf, SetupError } from '../errors';
import type { Environment } from '../settings/environment';

const keySchema = z.string().regex(/^[0-9a-f]{64}$/i, 'must be 64 hex digits');

export const keyFile = (dataDir: string): string => join(dataDir, 'secret.key');

/** The key from the setting, or else from the data folder, where the first start makes one. */
export function loadSecretKey(environment: Environment, dataDir: string): Buffer {
  const given = environment.read('SITEWIRE_SECRET_KEY', keySchema.optional());
  if (given) return Buffer.from(given, 'hex');

  const file = keyFile(dataDir);
  makeDataDir(dataDir);
  let stored: string;
  try {
    if (!existsSync(file)) createKeyFile(file);
    stored = readFileSync(file, 'utf8').trim();
  } catch (error) {
    throw new SetupError(`Setting SITEWIRE_DATA_DIR: cannot use the secret key (${messageOf(error)})`);
  }
  if (!keySchema.safeParse(stored).success) throw new SetupError(`${file} is damaged: it must hold 64 hex digits.`);
  return Buffer.from(stored, 'hex');
}

/** The file is written first and then linked. So it is never half written, and two servers that start together get one key. */
function createKeyFile(file: string): void {
  const draft = `${file}.${randomBytes(6).toString('hex')}`;
  writeFileSync(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (propertyOf(error, 'code') !== 'EEXIST') throw error;
  } finally {
    rmSync(draft);
  }
}
