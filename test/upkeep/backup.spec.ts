import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { verifyBackup } from '../../src/upkeep/backup/read-backup';
import { withChecksum } from '../../src/upkeep/backup/write-backup';
import { tablesOf } from '../../src/upkeep/catalogue';
import { newWorld, type World } from '../world';
import { query, scratchDatabase } from '../world/scratch';
import { backUpWorld, restoreInto } from './restoring';
import { expectSample, fillWithSample } from './sample';

// Each test starts several servers and restores several times.
jest.setTimeout(180_000);

/** Every row, and every index, constraint and trigger. */
async function contentOf(url: string) {
  const content: Record<string, unknown> = {};
  const tables = await tablesOf((sql) => query(url, sql));
  const rows = tables.map(
    ({ name }) => `SELECT '${name}' AS name, array_agg(t::text ORDER BY t::text) AS rows FROM ${name} t`,
  );
  for (const found of await query<{ name: string; rows: unknown }>(url, rows.join(' UNION ALL ')))
    content[found.name] = found.rows;
  content.rules = await query(
    url,
    `SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
     UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'
     UNION ALL SELECT tgenabled::text || pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1`,
  );
  return content;
}

async function elsewhere(world: World) {
  const database = await scratchDatabase();
  world.atEnd(database.remove);
  return { DATABASE_URL: database.url, SITEWIRE_DATA_DIR: join(world.folder.path, 'elsewhere') };
}

it('moves an installation row for row, and says when the key is missing', async () => {
  const world = await newWorld();
  await fillWithSample(world);
  await world.sql(`INSERT INTO readings (series_id, at, number) SELECT 1, '2020-01-01'::timestamptz + n * interval '1 min', 1.0 / n
    FROM generate_series(1, 3000) n`);
  await world.sql(`UPDATE messages SET data = '\\x00ff5c' WHERE id = 1`);
  await world.stop();
  const { file, said } = await backUpWorld(world);
  expect(said).toMatch(/need the secret key \w{8}, which is not in it/);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(gunzipSync(readFileSync(file)).toString()).not.toMatch(/broker-word|hidden-key|4711\.PUMP/);
  await expect(backUpWorld(world)).rejects.toThrow(/exists/);
  await expect(backUpWorld(world, 'unmounted/')).rejects.toThrow(/There is no folder .*unmounted/);

  const target = await elsewhere(world);
  await expect(restoreInto(world, file, {}, target)).rejects.toThrow(/need the secret key .* there is no key here/);
  expect(existsSync(target.SITEWIRE_DATA_DIR)).toBe(false);
  const { notes } = await restoreInto(world, file, { keyFile: join(world.folder.path, 'secret.key') }, target);
  expect(notes.join()).toContain('commands 2, SMS 1, calls 1');

  const [before, after] = [await contentOf(world.database.url), await contentOf(target.DATABASE_URL)];
  const differing = Object.keys(before).filter((name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]));
  const changedByRestore = [
    'calls',
    'command_events',
    'commands',
    'jobs',
    'messages',
    'modems',
    'outbox',
    'password_links',
    'schedules',
  ];
  expect(differing.sort()).toEqual(changedByRestore);
  await query(target.DATABASE_URL, `DELETE FROM readings WHERE at < '2021-01-01'`);
  await world.start({ ...target, SITEWIRE_MODEM: undefined });
  await expectSample(world);
  expect((await world.api.get('/messages/1')).data).toBe('00FF5C');
  expect((await world.api.post('/sites', { name: 'Next', kind: 'a98' })).id).toBe(3);

  // Under another key: a warning, until a backup that carries the right one puts it back.
  const carrying = await backUpWorld(world, 'with-key.backup', { withKey: true });
  await world.stop();
  writeFileSync(join(target.SITEWIRE_DATA_DIR, 'secret.key'), 'ab'.repeat(32));
  expect((await restoreInto(world, file, { replace: true, withoutKey: true })).notes[0]).toMatch(/key is missing/);
  await world.start();
  expect((await world.api.get('/warnings')).items).toContainEqual(
    expect.objectContaining({ code: 'wrong-secret-key' }),
  );
  expect((await world.api.get('/webhooks/1')).url).toBeNull();
  await world.stop();
  expect((await restoreInto(world, carrying.file, { replace: true })).notes[0]).toMatch(/The one before is kept/);
  expect(readdirSync(target.SITEWIRE_DATA_DIR).filter((name) => name.startsWith('secret.key'))).toHaveLength(2);
  await world.start();
  expect((await world.api.get('/webhooks/1')).url).toMatch(/hidden-key/);
});

it('takes one snapshot while rows are written', async () => {
  const world = await newWorld({ modem: false });
  let writing = true;
  const write = async () => {
    while (writing)
      await world.sql(`WITH site AS (INSERT INTO sites (name, kind, created_at) VALUES ('x', 'a98', now()) RETURNING id)
        INSERT INTO series (site_id, field) SELECT id, 'level' FROM site`);
  };
  const writer = write();
  const { file } = await backUpWorld(world).finally(() => (writing = false));
  await writer;
  const target = await elsewhere(world);
  await restoreInto(world, file, {}, target);
  const count = 'SELECT (SELECT count(*) FROM sites)::int AS sites, (SELECT count(*) FROM series)::int AS series';
  const [copy] = await query<{ sites: number; series: number }>(target.DATABASE_URL, count);
  expect(copy!.series).toBe(copy!.sites);
  expect((await world.sql(count))[0].sites).toBeGreaterThan(copy!.sites);
});

it('refuses a bad file or a target in use, and changes nothing', async () => {
  const world = await newWorld({ modem: false });
  await world.api.post('/sites', { name: 'North well', kind: 'a98' });
  const { file } = await backUpWorld(world);
  await world.api.post('/sites', { name: 'Added later', kind: 'a98' });
  await expect(restoreInto(world, file, { replace: true })).rejects.toThrow(/server is using this database/);
  await world.stop();
  const before = await contentOf(world.database.url);
  await expect(restoreInto(world, file)).rejects.toThrow(/add --replace/);

  const bytes = readFileSync(file);
  const text = gunzipSync(bytes).toString();
  const resealed = (edited: string) => buffer(withChecksum(edited.split('\n').slice(0, -2)));
  const bad = join(world.folder.path, 'bad.backup');
  for (const [content, reason] of [
    [bytes.subarray(0, -20), /cut short/],
    [gzipSync(text.slice(0, text.indexOf('{"sha256'))), /cut short/],
    [gzipSync(text.replace('North well', 'North wall')), /checksum is wrong/],
    [Buffer.concat([bytes, bytes]), /goes on after its end/],
    ['', /not a backup/],
    [gzipSync('name,phone\n'), /not a backup/],
    [text.replace('"sitewireBackup":1', '"sitewireBackup":2'), /newer release/],
    [await resealed(text.replace('"migrations":[', '"migrations":["Later1900000000000",')), /newer release/],
    [await resealed(text.replace('["1","North well"', '["one","North well"')), /failed, and nothing was changed/],
  ] as const) {
    writeFileSync(bad, content);
    await expect(restoreInto(world, bad, { replace: true })).rejects.toThrow(reason);
  }
  await expect(restoreInto(world, `${bad}.missing`)).rejects.toThrow(/Cannot read/);

  // Gzip's first ten bytes and its padding bits say nothing about the content; any other change must be noticed.
  const flipped = fc.asyncProperty(fc.integer({ min: 10, max: bytes.length - 11 }), async (at) => {
    writeFileSync(
      bad,
      bytes.map((byte, index) => (index === at ? ~byte : byte)),
    );
    await expect(verifyBackup(bad)).rejects.toThrow(/damaged|not a backup|newer release/);
  });
  await fc.assert(flipped, { numRuns: 30 });

  for (const [made, reason] of [
    ['TABLE', /not Sitewire's \(theirs\)/],
    ['VIEW', /view theirs depends on/],
  ] as const) {
    await query(world.database.url, `CREATE ${made} theirs AS SELECT name FROM sites`);
    await expect(restoreInto(world, file, { replace: true })).rejects.toThrow(reason);
    await query(world.database.url, `DROP ${made} theirs`);
  }
  expect(await contentOf(world.database.url)).toEqual(before);
});
