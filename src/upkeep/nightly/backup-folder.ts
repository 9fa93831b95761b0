import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { propertyOf } from '../../platform/errors';
import { backupName } from '../backup/write-backup';
import type { BackupFiles } from './nightly.schema';

const OURS = /^sitewire-nightly-\d{8}T\d{6}Z\.backup$/;
const UNFINISHED = /^sitewire-nightly-\d{8}T\d{6}Z\.backup\.\w+\.part$/;

/** Where the server keeps its backups. Files of any other name, such as backups made by hand, are left alone. */
export class BackupFolder {
  constructor(private readonly path: string) {}

  /** Returns the path for a new backup. Only one is made at a time, so any unfinished file is left from a crash. */
  async begin(now: Date): Promise<string> {
    await mkdir(this.path, { recursive: true, mode: 0o700 });
    for (const name of await this.names(UNFINISHED)) await rm(join(this.path, name), { force: true });
    return join(this.path, backupName(now, 'sitewire-nightly'));
  }

  /** The new backup always stays, even if others have later names because the clock was once wrong. */
  async keep(count: number, newest: string): Promise<void> {
    const others = (await this.names(OURS)).map((name) => join(this.path, name)).filter((file) => file !== newest);
    for (const file of others.slice(count - 1)) await rm(file, { force: true });
  }

  async list(): Promise<BackupFiles> {
    const items = [];
    for (const name of await this.names(OURS)) {
      const found = await stat(join(this.path, name)).catch(() => undefined);
      if (found) items.push({ name, bytes: found.size, at: new Date(found.mtimeMs) });
    }
    return { folder: this.path, items };
  }

  private async names(pattern: RegExp): Promise<string[]> {
    const all = await readdir(this.path).catch((error: unknown) => {
      if (['ENOENT', 'ENOTDIR', 'EACCES'].includes(propertyOf(error, 'code') ?? '')) return [];
      throw error;
    });
    return all
      .filter((name) => pattern.test(name))
      .sort()
      .reverse();
  }
}
