import { Client } from 'pg';
import { connect } from '../../src/platform/database/data-source';
import { connectionOptions } from '../../src/platform/database/connection-options';
import { SESSION_SETUP } from '../../src/platform/database/session-settings';
import { backUpWorld, restoreInto } from '../upkeep/restoring';
import { DISPATCHER, newWorld } from '../world';
import { query } from '../world/scratch';
import { useCluster } from './cluster';

const cluster = useCluster();

/** As somebody may have set them, and as Sitewire needs them. */
const SETTINGS = {
  DateStyle: ['German', 'ISO, MDY'],
  IntervalStyle: ['sql_standard', 'postgres'],
  TimeZone: ['Asia/Kathmandu', 'UTC'],
  client_encoding: ['LATIN1', 'UTF8'],
  standard_conforming_strings: ['off', 'on'],
  bytea_output: ['escape', 'hex'],
  extra_float_digits: ['-10', '3'],
  array_nulls: ['off', 'on'],
  transform_null_equals: ['on', 'off'],
  quote_all_identifiers: ['on', 'off'],
  gin_fuzzy_search_limit: ['1', '0'],
  exit_on_error: ['on', 'off'],
  default_transaction_isolation: ['serializable', 'read committed'],
  synchronous_commit: ['off', 'on'],
  statement_timeout: ['1h', '0'],
  lock_timeout: ['1h', '0'],
  idle_in_transaction_session_timeout: ['1h', '0'],
  idle_session_timeout: ['1h', '0'],
  transaction_timeout: ['1h', '0'],
};

async function settingsOfThisVersion(column: 0 | 1) {
  const known = await query<{ name: string }>(cluster().urlOf('admin', 'postgres'), 'SELECT name FROM pg_settings');
  return Object.entries(SETTINGS)
    .filter(([name]) => known.some((setting) => setting.name === name))
    .map(([name, values]) => [name, values[column]!] as const);
}

async function oddDatabase() {
  const database = await cluster().addDatabase();
  const odd = await settingsOfThisVersion(0);
  await database.admin(odd.map(([name, value]) => `ALTER ROLE ${database.name} SET ${name} = '${value}'`).join(';'));
  return database;
}

it('raises an alarm, backs up and restores, whatever the role has set', async () => {
  const [source, target] = [await oddDatabase(), await oddDatabase()];
  const world = await newWorld({ modem: false });
  await world.stop();
  const { modem, port } = await world.plugIn({ number: '+4915100000001' });
  world.modem = modem;
  world.database = { ...world.database, url: source.url };
  await world.start({ DATABASE_URL: source.url, SITEWIRE_MODEM: port.address });
  const site = await world.addSite({ name: 'Насосная', smrPassword: '4711' });
  await site.shows('PUMP 1 FAULT');
  await world.expectEmail({ to: DISPATCHER, subject: /Насосная/ });
  await world.stop();

  const { file } = await backUpWorld(world);
  const wanted = [...(await settingsOfThisVersion(1)), ['transaction_isolation', 'read committed']];
  await target.admin(`CREATE SCHEMA watch;
    CREATE FUNCTION watch.settings() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
      ${wanted.map(([name, value]) => `ASSERT current_setting('${name}') = '${value}', '${name}';`).join(' ')}
    END $$;
    CREATE EVENT TRIGGER watch ON ddl_command_start EXECUTE FUNCTION watch.settings()`);
  await restoreInto(world, file, {}, { DATABASE_URL: target.url });
  const messages = 'SELECT at, text FROM messages ORDER BY id';
  expect(await target.admin(messages)).toEqual(await source.admin(messages));
});

it('overrides the options of the address on each connection of the pool', async () => {
  const { url } = await cluster().addDatabase();
  const options = (await settingsOfThisVersion(0)).map(([name, value]) => `-c ${name}=${value}`).join(' ');
  const pool = await connect(`${url}?options=${encodeURIComponent(options)}&query_timeout=1&binary=true`);
  try {
    const found: { name: string; setting: string }[] = await pool.query('SELECT name, setting FROM pg_settings');
    expect(Object.fromEntries(found.map(({ name, setting }) => [name, setting]))).toMatchObject(
      Object.fromEntries(await settingsOfThisVersion(1)),
    );
  } finally {
    await pool.destroy();
  }
});

it.each([
  ['synchronous_commit', 'remote_apply'],
  ['default_transaction_read_only', 'on'],
  // By this, Postgres frees the leases of a frozen server.
  ['idle_session_timeout', '10s'],
])('leaves %s at %s', async (name, value) => {
  const client = new Client(connectionOptions(cluster().urlOf('admin', 'postgres')));
  await client.connect();
  await client.query(`SET ${name} = '${value}'`);
  await client.query(SESSION_SETUP);
  const { rows } = await client.query(`SHOW ${name}`).finally(() => client.end());
  expect(rows).toEqual([{ [name]: value }]);
});
