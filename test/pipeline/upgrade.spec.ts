import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { loadMigrations } from '../../src/platform/database/migrate';
import { readBackup, verifyBackup } from '../../src/upkeep/backup/read-backup';
import { load } from '../../src/upkeep/restore/load';
import { statesOf } from '../telemetry/station';
import { SAMPLE_KEY } from '../upkeep/sample';
import { DISPATCHER, newWorld } from '../world';
import { scratchDatabase } from '../world/scratch';

/** Release 0.1.0 wrote this file while unread PDUs, halves of long SMS, commands and a rule's delay were waiting. */
const FIXTURE = join(__dirname, 'fixtures/0.1.0-waiting.backup');
const STOPPED_AT = new Date('2026-06-01T10:00:05Z');

/** The database exactly as that release left it. A restore would cancel the waiting commands. */
async function databaseOfOldRelease() {
  const database = await scratchDatabase();
  const { migrations: names } = await verifyBackup(FIXTURE);
  const migrations = loadMigrations().filter(({ name }) => names.includes(name));
  const source = await new DataSource({ type: 'postgres', url: database.url, migrations }).initialize();
  await source.runMigrations();
  await source.transaction(({ queryRunner }) =>
    load(async (sql, parameters) => (await queryRunner!.query(sql, parameters, true)).records, readBackup(FIXTURE)),
  );
  await source.destroy();
  return database;
}

it('finishes the jobs, parts and commands that 0.1.0 left waiting', async () => {
  const settings = { SITEWIRE_SECRET_KEY: SAMPLE_KEY, SITEWIRE_SERVER_NAME: 'office' };
  const world = await newWorld({ now: STOPPED_AT, modem: false, settings });
  await world.stop();
  await world.database.remove();
  world.database = await databaseOfOldRelease();
  await world.start({ DATABASE_URL: world.database.url });
  const [north, south] = [{ id: 1 }, { id: 2 }];

  // A status and a fault with the same stamp waited. The alarm stands only if they are read in their order.
  await world.expectEmail({ to: DISPATCHER, subject: /South well.*Pump fault/ });
  expect(await statesOf(world, south)).toEqual({ 'Pump fault': 'unacknowledged' });
  await world.expectItem('/messages', { text: 'A'.repeat(200), problem: null });

  const { port } = await world.plugIn();
  await world.api.patch('/modems/1', { address: port.address });
  await world.expectSms({ to: '+4915112345601', text: '4711.PUMP ON' });
  await world.expectSms({ to: '+4915112345602', text: '4711.PUMP OFF' });

  await world.advance({ minutes: 10 });
  await world.advance({ seconds: 10 });
  await world.expectItem('/messages', { text: /^B+/, problem: 'Part 2 of 2 never came.' });
  await world.advance({ hours: 2 });
  expect(await statesOf(world, north)).toMatchObject({ 'Pump left off': 'unacknowledged' });
});
