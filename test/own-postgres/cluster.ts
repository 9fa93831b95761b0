import { execFileSync } from 'node:child_process';
import { chownSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installBinaries } from '../../src/platform/database/embedded/binaries';
import { makePrivateFolder, postgresAccount } from '../../src/platform/database/embedded/folders';
import { fastScratchFolder, query } from '../world/scratch';
import { runSitewire } from '../world/server-process';
import { freePort, startDaemon } from './daemon';

export const PASSWORD = 'hunter2';

/** A Postgres on loopback that a test may set up as it likes. TEST_POSTGRES_BIN names the programs of another version. */
export class Cluster {
  readonly folder = fastScratchFolder();
  port = 0;
  private readonly data = join(this.folder.path, 'cluster');
  private readonly bin = process.env.TEST_POSTGRES_BIN ?? installBinaries(this.folder.path).bin;
  private stop?: () => Promise<void>;
  private made = 0;

  async open() {
    makePrivateFolder(this.data, postgresAccount());
    const args = ['-D', this.data, '-U', 'admin', '--auth=trust', '--encoding=UTF8', '--locale=C', '--no-sync'];
    execFileSync(join(this.bin, 'initdb'), args, { ...postgresAccount(), cwd: '/', stdio: 'pipe' });
    this.port = await freePort();
    await this.restart();
  }

  /** `rules` are the lines of pg_hba.conf for all but the administrator, and `files` go into the data folder. */
  async restart({ options = [] as string[], rules = ['host all all all scram-sha-256'], files = {} } = {}) {
    await this.stop?.();
    const all: Record<string, string> = { ...files, 'pg_hba.conf': ['host all admin all trust', ...rules].join('\n') };
    const { uid = -1, gid = -1 } = postgresAccount();
    for (const [name, content] of Object.entries(all)) {
      writeFileSync(join(this.data, name), content, { mode: 0o600 });
      chownSync(join(this.data, name), uid, gid);
    }
    const settings = [`port=${this.port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', ...options];
    const args = ['-D', this.data, ...settings.flatMap((setting) => ['-c', setting])];
    this.stop = await startDaemon(join(this.bin, 'postgres'), args, /ready to accept/, 'SIGINT');
  }

  async close() {
    await this.stop?.();
    this.folder.remove();
  }

  urlOf(role: string, database: string, port = this.port) {
    return `postgres://${role}:${PASSWORD}@127.0.0.1:${port}/${database}`;
  }

  /** An empty database and a role of the same name, which owns it unless told otherwise. */
  async addDatabase({ owned = true } = {}) {
    const name = `utility${++this.made}`;
    await query(this.urlOf('admin', 'postgres'), `CREATE ROLE ${name} LOGIN PASSWORD '${PASSWORD}'`);
    await query(this.urlOf('admin', 'postgres'), `CREATE DATABASE ${name} OWNER ${owned ? name : 'admin'}`);
    const adminUrl = this.urlOf('admin', name);
    return { name, url: this.urlOf(name, name), adminUrl, admin: <Row>(sql: string) => query<Row>(adminUrl, sql) };
  }

  settingsFor(url: string) {
    return { DATABASE_URL: url, SITEWIRE_DATA_DIR: join(this.folder.path, 'data'), PORT: '0' };
  }

  /** Both `serve` and `doctor` refuse the address, in plain words and without its password. */
  async expectRefusal(url: string, problem: string, remedy: string) {
    const served = await runSitewire(['serve'], this.settingsFor(url));
    expect(served).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(`^.*${problem}.*${remedy}.*\n$`) });
    const examined = await runSitewire(['doctor'], this.settingsFor(url));
    expect(examined.code).toBe(1);
    expect(examined.stdout).toMatch(new RegExp(`failed +database .*${problem}.*\n +→ .*${remedy}`));
    expect(served.stderr + examined.stdout + examined.stderr).not.toContain(PASSWORD);
  }
}

/** One for all tests of a file. */
export function useCluster() {
  let cluster: Cluster;
  beforeAll(() => (cluster = new Cluster()).open());
  afterAll(() => cluster.close());
  return () => cluster;
}
