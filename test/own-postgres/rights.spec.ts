import { join } from 'node:path';
import { backUp } from '../../src/cli/backup';
import { connect } from '../../src/platform/database/data-source';
import { loadMigrations, migrate } from '../../src/platform/database/migrate';
import { relationNamesOf } from '../../src/platform/database/rights';
import { Environment } from '../../src/platform/settings/environment';
import { verifyBackup } from '../../src/upkeep/backup/read-backup';
import { restore } from '../../src/upkeep/restore/restore';
import { ServerProcess } from '../world/server-process';
import { useCluster } from './cluster';

const cluster = useCluster();
const environmentFor = (url: string) => new Environment(cluster().settingsFor(url));

async function migrateAt(url: string, { leaveOut = 0 } = {}) {
  const dataSource = await connect(url);
  dataSource.migrations.length -= leaveOut;
  await migrate(dataSource).finally(() => dataSource.destroy());
}

/** The statements that the refusal ends with. */
async function remedyAt(url: string, problem: RegExp) {
  const { message } = await migrateAt(url).then(
    () => new Error('It was not refused'),
    (error: Error) => error,
  );
  expect(message).toMatch(problem);
  return /GRANT .*/.exec(message)![0];
}

async function backUpFrom(url: string) {
  const file = join(cluster().folder.path, 'made.backup');
  await backUp(file, { overwrite: true }, environmentFor(url));
  return file;
}

it('refuses a role that may not make tables or use a schema, with a remedy that works', async () => {
  const { url, admin } = await cluster().addDatabase({ owned: false });
  await cluster().expectRefusal(url, 'may not create any in the schema public', 'GRANT CREATE ON SCHEMA public');
  await admin(await remedyAt(url, /may not create/));
  await admin('REVOKE ALL ON SCHEMA public FROM PUBLIC');
  await admin(await remedyAt(url, /can use no schema/));
  await migrateAt(url);
  await remedyAt(`${url}?options=-csearch_path%3Dnone`, /no schema of its search_path \(none\)/);
});

it("serves with rights on another role's tables, and names each right that is missing", async () => {
  const { name, url, adminUrl, admin } = await cluster().addDatabase({ owned: false });
  await migrateAt(adminUrl);
  await admin(await remedyAt(url, /lacks rights on \w+ \(SELECT, INSERT, UPDATE, DELETE\), .* and \d+ more/));
  await admin(`REVOKE DELETE ON jobs FROM ${name}; REVOKE ALL ON alarms_id_seq FROM ${name}`);
  await admin(await remedyAt(url, /lacks rights on jobs \(DELETE\), alarms_id_seq \(USAGE\)\./));
  await admin('CREATE TABLE not_ours (id serial)');

  const server = new ServerProcess(cluster().settingsFor(url));
  await server.start();
  await server.api.post('/sites', { name: 'North well', kind: 'alpha2' }).finally(() => server.stop());
});

it('asks for TRUNCATE on write_probe alone', async () => {
  const { name, url, adminUrl, admin } = await cluster().addDatabase({ owned: false });
  const sql = 'CREATE UNLOGGED TABLE IF NOT EXISTS write_probe (filler text)';
  await migrateAt(adminUrl);
  await admin(`${sql}; GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO ${name};
    GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO ${name}`);
  const dataSource = await connect(url);
  dataSource.migrations.push({ ...dataSource.migrations[0]!, sql } as (typeof dataSource.migrations)[0]);
  await expect(migrate(dataSource).finally(() => dataSource.destroy())).rejects.toThrow(
    /lacks rights on write_probe \(TRUNCATE\)\. .*GRANT TRUNCATE ON public.write_probe/,
  );
});

it('needs the owner for an upgrade, and CREATE for a restore', async () => {
  const { name, url, adminUrl, admin } = await cluster().addDatabase();
  await migrateAt(adminUrl, { leaveOut: 1 });
  await admin(await remedyAt(url, /lacks rights/));
  await expect(migrateAt(url)).rejects.toThrow(`${name} does not own`);
  await migrateAt(adminUrl);
  await admin(
    `GRANT ALL ON ALL TABLES IN SCHEMA public TO ${name}; GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO ${name}`,
  );
  await migrateAt(url);

  const target = await cluster().addDatabase({ owned: false });
  const order = { file: await backUpFrom(url), now: new Date() };
  await expect(restore(environmentFor(target.url), order)).rejects.toThrow(/GRANT CREATE ON SCHEMA public/);
});

it('leads a restricted role through the upgrade from 0.1.0, which adds views', async () => {
  const { url, adminUrl, admin } = await cluster().addDatabase({ owned: false });
  const { migrations } = await verifyBackup(join(__dirname, '../upkeep/fixtures/0.1.0.backup'));
  await migrateAt(adminUrl, { leaveOut: loadMigrations().length - migrations.length });
  await admin(await remedyAt(url, /lacks rights/));
  await expect(migrateAt(url)).rejects.toThrow(/once with their owner.*rights on any new tables and views/);
  await migrateAt(adminUrl);
  await admin(await remedyAt(url, /lacks rights on .*_view \(SELECT\)/));

  const server = new ServerProcess(cluster().settingsFor(url));
  await server.start();
  expect(await server.api.get('/fleet').finally(() => server.stop())).toEqual({ items: [] });
  await backUpFrom(url);
});

it('makes no backup that would lack the sequences', async () => {
  const { name, url, adminUrl, admin } = await cluster().addDatabase({ owned: false });
  await migrateAt(adminUrl);
  await admin(`GRANT SELECT ON ALL TABLES IN SCHEMA public TO ${name}`);
  const remedy = `GRANT SELECT ON ALL SEQUENCES IN SCHEMA public TO ${name}`;
  await expect(backUpFrom(url)).rejects.toThrow(remedy);
  await admin(remedy);
  await backUpFrom(url);
});

it('knows every table that the migrations make', async () => {
  const { url, admin } = await cluster().addDatabase();
  await migrateAt(url);
  const made = await admin<{ name: string }>(
    `SELECT table_name AS name FROM information_schema.tables WHERE table_schema = 'public'`,
  );
  const known = relationNamesOf(loadMigrations().map((Migration) => new Migration()));
  expect(made.filter(({ name }) => !known.includes(name))).toEqual([]);
});

it('refuses a database that runs no triggers', async () => {
  const { name, url, admin } = await cluster().addDatabase();
  await admin(`ALTER ROLE ${name} SET session_replication_role = replica`);
  await expect(migrateAt(url)).rejects.toThrow(/session_replication_role/);
});

// Last, since the cluster stays a standby.
it('does not serve from a read-only database or a standby, but backs them up', async () => {
  const { name, url, adminUrl, admin } = await cluster().addDatabase({ owned: false });
  await migrateAt(adminUrl);
  await admin(`GRANT pg_read_all_data TO ${name}; ALTER ROLE ${name} SET default_transaction_read_only = on`);
  await cluster().expectRefusal(url, 'is read-only', 'default_transaction_read_only');
  await backUpFrom(url);

  await admin(`ALTER ROLE ${name} SET default_transaction_isolation = serializable`);
  await cluster().restart({ files: { 'standby.signal': '' } });
  await cluster().expectRefusal(url, 'is a standby', 'the primary');
  await backUpFrom(url);
});
