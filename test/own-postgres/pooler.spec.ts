import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Client } from 'pg';
import { reachPostgres } from '../../src/platform/database/postgres';
import { Environment } from '../../src/platform/settings/environment';
import { Settings } from '../../src/platform/settings/settings';
import { query } from '../world/scratch';
import { runSitewire, ServerProcess } from '../world/server-process';
import { PASSWORD, useCluster } from './cluster';
import { freePort, startDaemon } from './daemon';

// Debian puts it where a normal user's PATH does not lead.
const program = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'pgbouncer'))
  .find((path) => existsSync(path));
const skipped = !program && process.env.SITEWIRE_REQUIRE_TOOLS !== '1';
if (skipped) console.warn('Skipped the tests against PgBouncer: `pgbouncer` is not on PATH.');

(skipped ? describe.skip : describe)('behind PgBouncer', () => {
  const cluster = useCluster();
  let stop: (() => Promise<void>) | undefined;
  afterEach(() => stop?.());

  async function pooled(...settings: string[]) {
    if (!program) throw new Error('SITEWIRE_REQUIRE_TOOLS is set, and `pgbouncer` is not on PATH.');
    const { name, url: direct } = await cluster().addDatabase();
    const port = await freePort();
    const [users, file] = [join(cluster().folder.path, 'users.txt'), join(cluster().folder.path, 'pgbouncer.ini')];
    writeFileSync(users, `"${name}" "${PASSWORD}"\n`, { mode: 0o644 });
    const lines = [
      ...['[databases]', `* = host=127.0.0.1 port=${cluster().port}`, '[pgbouncer]', 'listen_addr = 127.0.0.1'],
      ...[`listen_port = ${port}`, 'unix_socket_dir =', 'auth_type = scram-sha-256', `auth_file = ${users}`],
    ];
    writeFileSync(file, [...lines, 'default_pool_size = 25', ...settings, ''].join('\n'), { mode: 0o644 });
    stop = await startDaemon(program, [file], /process up/, 'SIGTERM');
    return { url: cluster().urlOf(name, name, port), direct };
  }

  it('serves in session mode', async () => {
    const settings = cluster().settingsFor((await pooled('pool_mode = session')).url);
    const server = new ServerProcess(settings);
    await server.start();
    try {
      await server.api.post('/sites', { name: 'North well', kind: 'alpha2' });
      expect((await runSitewire(['doctor'], settings)).stdout).toMatch(/^ok +database/m);
    } finally {
      await server.stop();
    }
  });

  it.each(['transaction', 'statement'])('refuses %s mode before it changes anything', async (mode) => {
    const { url, direct } = await pooled(`pool_mode = ${mode}`);
    await cluster().expectRefusal(url, 'pooler in transaction or statement mode', 'pool_mode = session');
    expect(await query(direct, `SELECT FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
  });

  it.each([
    [1, 0],
    [2, 1],
    [3, 1],
    [8, 0],
    [8, 1],
  ])('finds transaction mode with %i open connections and server_round_robin = %i', async (size, inTurn) => {
    const { url } = await pooled(
      'pool_mode = transaction',
      `default_pool_size = ${size}`,
      `server_round_robin = ${inTurn}`,
    );
    const clients = Array.from({ length: size }, () => new Client(url));
    for (const client of clients) await client.connect().then(() => client.query('BEGIN'));
    for (const client of clients) await client.query('COMMIT').then(() => client.end());
    const settings = new Settings(new Environment(cluster().settingsFor(url)));
    await expect(reachPostgres(settings, 'server')).rejects.toThrow(/pool_mode = session/);
  });

  it('backs up in transaction mode, and leaves the shared connection as it was', async () => {
    const { url, direct } = await pooled('pool_mode = transaction', 'default_pool_size = 1');
    await runSitewire(['doctor'], cluster().settingsFor(direct));
    expect((await runSitewire(['backup', cluster().folder.path], cluster().settingsFor(url))).stdout).toMatch(/^Wrote/);
    expect(await query(url, 'SHOW extra_float_digits')).toEqual([{ extra_float_digits: '1' }]);
  });
});
