import { execFile } from 'node:child_process';
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf, SetupError } from '../../errors';
import type { Binaries } from './binaries';
import { type Account, makePrivateFolder } from './folders';

export const SUPERUSER = 'sitewire';

interface Postmaster {
  pid: number;
  /** `starting`, `ready` or `stopping`. */
  status: string;
}

/** Makes the database files on the first start, and on later ones checks that these programs can read them. */
export async function prepareCluster(cluster: string, binaries: Binaries, account: Account): Promise<void> {
  if (!existsSync(cluster)) return createCluster(cluster, binaries, account);
  makePrivateFolder(cluster, account);
  const major = readIfThere(join(cluster, 'PG_VERSION'))?.trim();
  if (major === undefined)
    throw new SetupError(`${cluster} is not a Postgres data folder. Move it away, then restore a backup.`);
  if (major !== binaries.major) {
    throw new SetupError(
      `The database in ${cluster} was made by Postgres ${major}, and this release carries Postgres ${binaries.major}. ` +
        'Run `sitewire backup` with the release that made it, then `sitewire restore` with this one into an empty data folder.',
    );
  }
}

async function createCluster(cluster: string, { bin }: Binaries, account: Account): Promise<void> {
  // Made aside and then renamed, so that a kill during the first start leaves nothing half made.
  const draft = `${cluster}.new`;
  rmSync(draft, { recursive: true, force: true, maxRetries: 5 });
  makePrivateFolder(draft, account);
  const locale = ['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'];
  // One flush of the whole disk is quicker than one for each of a thousand files, and it covers the programs too.
  const sync = `--sync-method=${process.platform === 'linux' ? 'syncfs' : 'fsync'}`;
  try {
    await promisify(execFile)(join(bin, 'initdb'), ['-D', draft, '-U', SUPERUSER, '--auth=trust', sync, ...locale], {
      ...account,
      cwd: '/',
      env: { PATH: process.env.PATH, TZ: 'UTC' },
    });
  } catch (error) {
    throw new SetupError(`The embedded database could not be made: ${messageOf(error)}`);
  }
  renameSync(draft, cluster);
}

/** The Postgres that runs on these files now, by the lock file that it keeps. */
export function runningPostmaster(cluster: string): Postmaster | undefined {
  const postmaster = recordedPostmaster(cluster);
  if (!postmaster || !isAlive(postmaster.pid)) return undefined;
  const commandLine = readIfThere(`/proc/${postmaster.pid}/cmdline`);
  return commandLine === undefined || commandLine.includes('postgres') ? postmaster : undefined;
}

/** Postgres refuses to start while any process has the recorded id, even a zombie or another program after a power cut. */
export function removeMisleadingLocks(cluster: string, socketFolder: string): void {
  const recorded = recordedPostmaster(cluster);
  if (!recorded || !isAlive(recorded.pid) || runningPostmaster(cluster)) return;
  rmSync(join(cluster, 'postmaster.pid'), { force: true });
  rmSync(join(socketFolder, '.s.PGSQL.5432.lock'), { force: true });
}

function recordedPostmaster(cluster: string): Postmaster | undefined {
  const lines = readIfThere(join(cluster, 'postmaster.pid'))?.split('\n');
  const pid = Number(lines?.[0]);
  return pid > 0 ? { pid, status: lines?.[7]?.trim() ?? 'starting' } : undefined;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function readIfThere(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
