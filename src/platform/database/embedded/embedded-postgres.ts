import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { messageOf, SetupError } from '../../errors';
import { installBinaries } from './binaries';
import { prepareCluster, removeMisleadingLocks, runningPostmaster, SUPERUSER } from './cluster';
import { admit, makeDataDir, makePrivateFolder, postgresAccount, socketFolder } from './folders';

// The pipe on descriptor 3 closes however this process dies; the subshell then asks for a fast shutdown.
const WITH_WATCHDOG = '(read _ <&3; kill -INT $$) >/dev/null 2>&1 & exec "$@" 3<&-';

const OPTIONS = {
  listen_addresses: '',
  shared_buffers: '64MB',
  // By default this memory is in /dev/shm, where systemd-logind deletes a user's files at their last logout
  // (RemoveIPC), and new connections then fail. With `mmap`, the files are in the data folder.
  dynamic_shared_memory_type: 'mmap',
  // Used before any such file is made, so that the statistics, which change all the time, cause no writes to the disk.
  min_dynamic_shared_memory: '16MB',
  max_wal_size: '256MB',
  random_page_cost: '1.1',
  jit: 'off',
  // By default these two wake five times a second. A commit flushes its own log, and waits for neither.
  bgwriter_delay: '2s',
  wal_writer_delay: '2s',
  // Failed statements are reported by Sitewire, without the rows that Postgres would quote.
  log_min_messages: 'fatal',
  log_line_prefix: '',
};

/** Runs a real Postgres in the data folder for as long as this process lives, and restarts it if it dies. */
export class EmbeddedPostgres {
  readonly url: string;
  private readonly account = postgresAccount();
  private readonly dataDir: string;
  private readonly cluster: string;
  private readonly socket: string;
  private child?: ChildProcess;
  private stopping = false;

  constructor(dataDir: string) {
    makeDataDir(dataDir);
    this.dataDir = realpathSync(dataDir);
    this.cluster = join(this.dataDir, 'postgres');
    this.socket = socketFolder(this.dataDir);
    this.url = `postgres://${SUPERUSER}@localhost:5432/postgres?sslmode=disable&host=${encodeURIComponent(this.socket)}`;
  }

  get isRunning(): boolean {
    return runningPostmaster(this.cluster)?.status === 'ready';
  }

  async start(): Promise<void> {
    admit(this.account, this.dataDir);
    const binaries = installBinaries(this.dataDir);
    await prepareCluster(this.cluster, binaries, this.account);
    await this.waitForPredecessor();
    await this.launch(binaries.bin);
  }

  async stop(): Promise<void> {
    this.stopping = true;
    if (!this.child) return;
    const exited = once(this.child, 'exit');
    this.child.kill('SIGINT');
    await exited;
  }

  /** After a kill, the last server's Postgres is still shutting down. */
  private async waitForPredecessor(): Promise<void> {
    for (let waited = 0; ; waited += 20) {
      const postmaster = runningPostmaster(this.cluster);
      if (!postmaster) return;
      if (waited > (postmaster.status === 'ready' ? 3000 : 120_000)) {
        throw new SetupError(
          `Another Sitewire is using ${this.dataDir} (its Postgres is process ${postmaster.pid}). ` +
            'Stop it, or give this one another SITEWIRE_DATA_DIR.',
        );
      }
      await pause(20);
    }
  }

  private async launch(bin: string): Promise<void> {
    makePrivateFolder(this.socket, this.account);
    removeMisleadingLocks(this.cluster, this.socket);
    const options = Object.entries(OPTIONS).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    const command = [join(bin, 'postgres'), '-D', this.cluster, '-k', this.socket, ...options];
    // Detached, so that Ctrl-C reaches Sitewire alone, which then stops the database last.
    const child = spawn('/bin/sh', ['-c', WITH_WATCHDOG, 'sh', ...command], {
      ...this.account,
      cwd: '/',
      env: { PATH: process.env.PATH },
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    });
    let lastOutput = '';
    child.stderr?.on('data', (chunk: Buffer) => (lastOutput = (lastOutput + chunk.toString()).slice(-1000)));
    this.child = child;
    child.once('exit', () => {
      this.child = undefined;
      child.stdio[3]?.destroy();
    });
    while (!this.isRunning || runningPostmaster(this.cluster)?.pid !== child.pid) {
      await pause(10);
      if (child.exitCode !== null || child.signalCode !== null) {
        throw new SetupError(`The embedded database did not start: ${lastOutput.trim()}`);
      }
    }
    child.once('exit', () => this.stopping || void this.relaunch(bin, lastOutput));
  }

  private async relaunch(bin: string, cause: string): Promise<void> {
    // Not imported at the top, since Postgres is to start before the framework is loaded.
    const { Logger } = await import('@nestjs/common');
    if (!this.stopping) {
      new Logger('Postgres').error(`The embedded database has stopped and is started again. ${cause}`);
      await pause(1000);
    }
    if (!this.stopping) await this.launch(bin).catch((error: unknown) => this.relaunch(bin, messageOf(error)));
  }
}
