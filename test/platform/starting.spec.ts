import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { hostOnPty, Network, SimulatedModem } from '../../libs/simulator';
import { SystemClock } from '../../libs/time';
import { Cluster } from '../own-postgres/cluster';
import { DISPATCHER, eventually, newWorld } from '../world';
import { fastScratchFolder, query, scratchDatabase } from '../world/scratch';
import { runSitewire, ServerProcess } from '../world/server-process';

let folder: ReturnType<typeof fastScratchFolder>;
let server: ServerProcess;

/** A port of our own that hangs up on everybody. On any other, a real service might listen. */
const hangingUp = createServer((socket) => socket.resetAndDestroy());
const deadAddress = () => `127.0.0.1:${(hangingUp.address() as AddressInfo).port}`;

beforeAll(() => once(hangingUp.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => once(hangingUp.close(), 'close'));

beforeEach(() => {
  folder = fastScratchFolder();
  server = new ServerProcess({
    SITEWIRE_DATA_DIR: join(folder.path, 'a data folder'),
    SITEWIRE_ADMIN_EMAIL: DISPATCHER,
  });
});

afterEach(async () => {
  await server.stop();
  folder.remove();
});

const postgresPid = () =>
  Number(readFileSync(join(server.settings.SITEWIRE_DATA_DIR!, 'postgres/postmaster.pid'), 'utf8').split('\n')[0]);

it('runs on its embedded Postgres, shares it with tools but not with a second server, restarts it, and stops it', async () => {
  await server.start();
  await eventually(() => expect(server.output).toMatch(/http:\/\/127.0.0.1:\d+\/set-password#[\w-]{43}/));
  await server.api.post('/sites', { name: 'Насосная', kind: 'alpha2' });

  const reset = await runSitewire(['reset-password', DISPATCHER], server.settings);
  expect(await server.api.post('/session/link-owner', { token: reset.stdout.trim().split('#')[1] })).toEqual({
    email: DISPATCHER,
  });
  const second = await runSitewire(['serve'], { ...server.settings, PORT: '0' });
  expect(second).toMatchObject({ code: 1, stderr: expect.stringMatching(/^Another Sitewire is using/) });

  process.kill(postgresPid(), 'SIGKILL');
  await eventually(async () => expect(await server.api.items('/sites?search=насос')).toHaveLength(1));

  expect(await server.stop()).toBe(0);
  expect(readdirSync(join(server.settings.SITEWIRE_DATA_DIR!, 'postgres'))).not.toContain('postmaster.pid');

  writeFileSync(join(server.settings.SITEWIRE_DATA_DIR!, 'postgres/PG_VERSION'), '16\n');
  expect((await runSitewire(['serve'], server.settings)).stderr).toMatch(/made by Postgres 16.*sitewire backup/);
}, 120_000);

it.each([
  ['PORT', 'eighty'],
  ['SITEWIRE_MODEM_PIN', '12'],
  ['SITEWIRE_MODEM_BAUD', 'fast'],
  ['SMTP_URL', 'user:hunter2@mail.example.org'],
  ['DATABASE_URL', 'postgres://user:hunter2@ADDRESS/none'],
])('stops at a wrong %s with one line that names it and no secret', async (name, value) => {
  const database = await scratchDatabase();
  const { code, stdout, stderr } = await runSitewire(['serve'], {
    ...server.settings,
    DATABASE_URL: database.url,
    [name]: value.replace('ADDRESS', deadAddress()),
  });
  await database.remove();
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(new RegExp(`^Setting ${name}: .+\n$`));
  expect(stderr).not.toContain('hunter2');
});

it('migrates once when servers start together, and refuses a database from a newer release', async () => {
  const world = await newWorld({ modem: false });
  const fresh = await scratchDatabase();
  world.atEnd(fresh.remove);
  const servers = [1, 2].map(() => new ServerProcess({ ...server.settings, DATABASE_URL: fresh.url }));
  await Promise.all(servers.map((each) => each.start())).finally(() => Promise.all(servers.map((each) => each.stop())));
  expect(await query(fresh.url, 'SELECT name FROM migrations GROUP BY name HAVING count(*) > 1')).toEqual([]);
  expect(await query(fresh.url, 'SELECT FROM users')).toHaveLength(1);

  await world.sql(`INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Later9999999999999')`);
  await expect(world.restart()).rejects.toThrow(/newer release/);
});

it('reaches its Postgres although loading its code takes longer than a connection may', async () => {
  const database = await scratchDatabase();
  const slowDisk = join(folder.path, 'slow-disk.cjs');
  writeFileSync(
    slowDisk,
    `const load = require.extensions['.js'];
     require.extensions['.js'] = (module, file) => {
       if (file.endsWith('app.module.js')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10500);
       load(module, file);
     };`,
  );
  server = new ServerProcess({ ...server.settings, DATABASE_URL: database.url, NODE_OPTIONS: `--require ${slowDisk}` });
  await server.start();
  expect(await server.api.get('/health/ready')).toEqual({ status: 'ok' });
  await server.stop().finally(database.remove);
}, 120_000);

describe('sitewire doctor', () => {
  it('goes through a modem, the database and mail, and gives remedies', async () => {
    const world = await newWorld({ modem: false });
    const modem = new SimulatedModem(new Network(new SystemClock()), { number: '+447700900001' });
    const port = await hostOnPty(modem.serve);
    world.atEnd(() => (modem.close(), port.close()));

    // The doctor warns about the Postgres that the tests share, because that one runs without fsync.
    const cluster = new Cluster();
    world.atEnd(() => cluster.close());
    await cluster.open();
    const { url } = await cluster.addDatabase();

    const sound = await runSitewire(['doctor', port.address], { ...world.settings, DATABASE_URL: url });
    expect(sound.code).toBe(0);
    for (const step of ['port', 'modem', 'sim', 'network', 'storage', 'database', 'mail']) {
      expect(sound.stdout).toMatch(new RegExp(`^ok +${step} `, 'm'));
    }

    const broken = await runSitewire(['doctor', join(folder.path, 'none')], {
      ...world.settings,
      SMTP_URL: `smtp://${deadAddress()}`,
    });
    expect(broken.code).toBe(1);
    expect(broken.stdout).toMatch(/failed +port .*\n +→ [^]*failed +mail .*\n +→ /);
  });

  it('changes nothing in the database, and so ends although every change is refused', async () => {
    const world = await newWorld({ modem: false });
    await world.stop();
    await query(
      world.database.url,
      `CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'No changes'; END $$;
       DO $$ DECLARE name text; BEGIN
         FOR name IN SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename <> 'write_probe' LOOP
           EXECUTE format('CREATE TRIGGER refuse BEFORE INSERT OR UPDATE OR DELETE ON %I EXECUTE FUNCTION refuse()', name);
         END LOOP; END $$`,
    );
    const { stdout } = await runSitewire(['doctor'], world.settings);
    expect(stdout).not.toContain('No changes');
    expect(stdout).toMatch(/^ok +mail /m);
  });

  it('asks a running server about its modem instead of disturbing it', async () => {
    const world = await newWorld();
    await world.expectModem(1, 'ready');
    expect((await runSitewire(['doctor'], world.settings)).stdout).toMatch(
      /ok +modem +The running server has Modem 1 .*: ready/,
    );
  });
});
