import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { z } from 'zod';
import { makeDataDir } from '../../platform/database/embedded/folders';
import { messageOf, SetupError } from '../../platform/errors';
import { keyFile, loadSecretKey } from '../../platform/secrets/secret-key';
import { Secrets } from '../../platform/secrets/secrets';
import type { Environment } from '../../platform/settings/environment';
import type { BackupHeader } from '../backup/format';

export interface KeyOptions {
  keyFile?: string;
  withoutKey?: boolean;
}

interface KeyPlan {
  /** Does the part that can fail, before the database is changed. */
  prepare(): void;
  undo(): void;
  /** Returns notes for the person who restores. */
  finish(): string[];
}

const idOf = (key: Buffer): string => new Secrets(key).keyId;
const isSet = (environment: Environment): boolean =>
  environment.read('SITEWIRE_SECRET_KEY', z.string().optional()) !== undefined;

/** This machine's key, without making one. */
export function presentKey(environment: Environment, dataDir: string): Buffer | undefined {
  return isSet(environment) || existsSync(keyFile(dataDir)) ? loadSecretKey(environment, dataDir) : undefined;
}

/** Decides, before anything is changed, which key will open the backup's secrets. */
export function planKey(
  { keyIds, key }: BackupHeader,
  options: KeyOptions,
  environment: Environment,
  dataDir: string,
): KeyPlan {
  const keep = (...notes: string[]): KeyPlan => ({
    prepare: () => undefined,
    undo: () => undefined,
    finish: () => notes,
  });
  const present = presentKey(environment, dataDir);
  const offered = options.keyFile ? readKey(options.keyFile) : key ? Buffer.from(key, 'hex') : undefined;
  const fits = (candidate: Buffer): boolean => keyIds.length === 0 || keyIds.includes(idOf(candidate));
  if (present && fits(present)) return keep();
  if (offered && fits(offered) && !isSet(environment)) return install(offered, dataDir, present);
  if (keyIds.length === 0) return keep();
  if (options.withoutKey)
    return keep('The secret key is missing: enter all PINs and passwords, and the addresses of integrations, again.');

  const needs = `The PINs and passwords in this backup need the secret key ${keyIds.join(' or ')}`;
  const here = present ? `the key here is ${idOf(present)}` : 'there is no key here';
  const given = offered && !fits(offered) ? ` The key that came with it is ${idOf(offered)}.` : '';
  const remedy = isSet(environment)
    ? 'Set SITEWIRE_SECRET_KEY to that key'
    : "Give the old data folder's secret.key with --key-file, or set SITEWIRE_SECRET_KEY";
  throw new SetupError(
    `${needs}, and ${here}.${given} Nothing was changed. ${remedy}. If it is lost, add --without-key and enter them again.`,
  );
}

function readKey(file: string): Buffer {
  let text: string;
  try {
    text = readFileSync(file, 'latin1');
  } catch (error) {
    throw new SetupError(`Cannot read ${file}: ${messageOf(error)}`);
  }
  // An editor may have saved it as UTF-16, or with a byte-order mark.
  const digits = text.replace(/[^!-~]/g, '');
  if (!/^[0-9a-f]{64}$/i.test(digits)) throw new SetupError(`${file} is no secret key: it must hold 64 hex digits.`);
  return Buffer.from(digits, 'hex');
}

/** A key that is replaced is kept, since other backups may need it. */
function install(key: Buffer, dataDir: string, replaced?: Buffer): KeyPlan {
  const file = keyFile(dataDir);
  const draft = `${file}.part`;
  return {
    prepare: () => {
      makeDataDir(dataDir);
      try {
        writeFileSync(draft, `${key.toString('hex')}\n`, { mode: 0o600, flush: true });
      } catch (error) {
        throw new SetupError(`Setting SITEWIRE_DATA_DIR: cannot store the secret key (${messageOf(error)})`);
      }
    },
    undo: () => rmSync(draft, { force: true }),
    finish: () => {
      const kept = replaced && `${file}.${idOf(replaced)}`;
      if (kept) renameSync(file, kept);
      renameSync(draft, file);
      return [`The backup's secret key is now in ${file}.${kept ? ` The one before is kept as ${kept}.` : ''}`];
    },
  };
}
