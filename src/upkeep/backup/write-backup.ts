import { createHash, randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Client } from 'pg';
import { connectionOptions } from '../../platform/database/connection-options';
import { messageOf, Refusal, SetupError } from '../../platform/errors';
import type { RunSql } from '../catalogue';
import { checksumLine, type BackupHeader } from './format';
import { beginSnapshot, linesOfSnapshot } from './snapshot';

interface BackupOptions {
  url: string;
  file: string;
  now: Date;
  /** The secret key, if the backup is to carry it. */
  key?: Buffer;
  signal?: AbortSignal;
}

/** Such as `sitewire-20270301T023000Z.backup`, so that names sort by age. */
export const backupName = (now: Date, kind = 'sitewire'): string =>
  `${kind}-${now.toISOString().replace(/[-:]|\.\d+/g, '')}.backup`;

/** The file appears whole or not at all, and only its owner can read it. The database is only read. */
export async function writeBackup({
  url,
  file,
  now,
  key,
  signal,
}: BackupOptions): Promise<BackupHeader & { bytes: number }> {
  const client = new Client({ ...connectionOptions(url), application_name: 'sitewire backup' });
  // A lost connection is reported by the next query.
  client.on('error', () => undefined);
  const query: RunSql = async <Row>(sql: string, parameters?: unknown[]) =>
    (await client.query(sql, parameters)).rows as Row[];
  const draft = `${file}.${randomBytes(4).toString('hex')}.part`;
  try {
    await client.connect();
    const header = await beginSnapshot(query, now, key);
    const output = createWriteStream(draft, { flags: 'wx', mode: 0o600, flush: true });
    await pipeline(withChecksum(linesOfSnapshot(query, header)), createGzip({ level: 3 }), output, { signal });
    await rename(draft, file);
    await syncFolder(dirname(file));
    return { ...header, bytes: (await stat(file)).size };
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw error instanceof Refusal ? error : new SetupError(`The backup to ${file} failed: ${messageOf(error)}`);
  } finally {
    await client.end();
  }
}

export async function* withChecksum(lines: AsyncIterable<string> | Iterable<string>): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  for await (const line of lines) {
    const bytes = Buffer.from(`${line}\n`);
    hash.update(bytes);
    yield bytes;
  }
  yield Buffer.from(`${checksumLine(hash.digest('hex'))}\n`);
}

/** Writes the new name to the disk, in case of a power cut. Some network shares cannot do that, which is not an error. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}
