import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { version } from '../../package.json';
import { loadMigrations } from '../../src/platform/database/migrate';
import { verifyBackup } from '../../src/upkeep/backup/read-backup';
import { writeBackup } from '../../src/upkeep/backup/write-backup';
import { newWorld } from '../world';
import { scratchDatabase } from '../world/scratch';
import { restoreInto } from './restoring';
import { expectSample, pumpOn, SAMPLE_KEY } from './sample';

const FIXTURES = join(__dirname, 'fixtures');

it.each([...new Set([...readdirSync(FIXTURES), `${version}.backup`])])(
  'restores, migrates and reads %s',
  async (name) => {
    const file = join(FIXTURES, name);
    const now = new Date((await verifyBackup(file)).madeAt);
    const world = await newWorld({ now, modem: false, settings: { SITEWIRE_SECRET_KEY: SAMPLE_KEY } });
    await world.stop();
    await restoreInto(world, file, { replace: true, tryPins: true });
    await world.start();
    await expectSample(world);

    // The sealed PIN opens a SIM, and the sealed SMR password leads a command.
    const { port } = await world.plugIn({ pin: '2468' });
    await world.api.patch('/modems/1', { address: port.address, enabled: true });
    await world.api.post('/commands', { siteId: 1, ...pumpOn });
    await world.expectSms({ text: '4711.PUMP ON' });
  },
);

it('reminds of an alarm that 0.1.0 left standing', async () => {
  const file = join(FIXTURES, '0.1.0.backup');
  const now = new Date((await verifyBackup(file)).madeAt);
  const world = await newWorld({ now, modem: false, settings: { SITEWIRE_SECRET_KEY: SAMPLE_KEY } });
  await world.stop();
  await restoreInto(world, file, { replace: true });
  await world.start();
  const reminders = () => world.mailbox.mails.filter(({ text }) => /Pump fault\nReminder/.test(text));
  await world.advance({ hours: 23 });
  expect(reminders()).toEqual([]);
  await world.advance({ hours: 1 });
  expect(reminders()).toHaveLength(1);
});

it('restores a backup that lacks later migrations, and then runs them', async () => {
  const world = await newWorld({ modem: false });
  const old = await scratchDatabase();
  world.atEnd(old.remove);
  const migrations = loadMigrations().slice(0, 3);
  const source = await new DataSource({
    type: 'postgres',
    extra: { connectionString: old.url },
    migrations,
  }).initialize();
  await source.runMigrations();
  await source.query(`INSERT INTO sites (name, kind, created_at) VALUES ('Old well', 'alpha2', now())`);
  await source.destroy();
  const file = join(world.folder.path, 'old.backup');
  await writeBackup({ url: old.url, file, now: new Date() });

  await world.stop();
  await restoreInto(world, file, { replace: true });
  await world.start();
  expect(await world.api.items('/sites')).toMatchObject([{ name: 'Old well', profileId: null }]);
  expect(await world.api.items('/escalation-policies')).toMatchObject([{ isDefault: true }]);
});

it('replaces the installation of a newer release, with its views', async () => {
  const world = await newWorld({ modem: false, settings: { SITEWIRE_SECRET_KEY: SAMPLE_KEY } });
  await world.sql('CREATE VIEW newer_view AS SELECT name FROM sites_view');
  await world.sql(`INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Newer9999999999999')`);
  await world.stop();
  await restoreInto(world, join(FIXTURES, '0.1.0.backup'), { replace: true });
  await world.start();
  expect(await world.sql(`SELECT to_regclass('newer_view') AS found`)).toEqual([{ found: null }]);
});
