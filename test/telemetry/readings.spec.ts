import { parse } from 'csv-parse/sync';
import { DAY, HOUR } from '../../libs/time';
import { newWorld, type Reply } from '../world';
import { addStation, FAULT, minutesAgo, pumpStation, status, statesOf } from './station';

it('turns screens into readings, keeps late ones out of the present, and flags what it cannot read', async () => {
  const world = await newWorld();
  const site = await addStation(world);
  const levels = async (query = '') =>
    (await world.api.items(`/sites/${site.id}/readings?field=level${query}`)).map(({ value }) => value);
  const [early, late] = [minutesAgo(world, 60), minutesAgo(world, 10)];

  await site.sends(status('-0,4'), late);
  await site.sends(status(2.5), early);
  expect(await levels()).toEqual([-0.4, 2.5]);
  expect(await levels(`&from=${late.toISOString()}`)).toEqual([-0.4]);
  expect(await levels(`&to=${late.toISOString()}`)).toEqual([2.5]);
  const { items, display } = await world.api.get(`/sites/${site.id}/values`);
  expect(items.map(({ field }: { field: string }) => field)).toEqual(['pump', 'level', 'flow', 'count']);
  expect(items[1]).toMatchObject({ value: -0.4, unit: 'm', label: 'Level', at: late.toISOString() });
  expect(items[1].ageSeconds).toBeGreaterThanOrEqual(600);
  expect(display).toMatchObject({ screen: 'status', rows: expect.arrayContaining(['LEVEL -0,4 m']) });

  await world.takeText(site, { text: status(1), at: late });
  expect(await levels()).toEqual([1, -0.4, 2.5]);

  await site.sends(status('ERR'));
  expect(await levels()).toEqual([null, 1, -0.4, 2.5]);
  await world.expectItem('/messages', { meaning: 'telemetry', problem: /level: "ERR" is not a number/ });
  expect((await world.api.get(`/sites/${site.id}/values`)).items[1]).toMatchObject({ value: null, problem: /ERR/ });
  expect(await statesOf(world, site)).toEqual({});

  const paged = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page: Reply<'GET', '/sites/{id}/readings'> = await world.api.get(
      `/sites/${site.id}/readings?limit=3&cursor=${cursor}`,
    );
    paged.push(...page.items);
    cursor = page.next;
  }
  expect(paged).toHaveLength(16);
  expect(paged).toEqual(await world.api.items(`/sites/${site.id}/readings`));

  await site.shows('DOOR OPEN');
  expect((await world.api.get(`/sites/${site.id}/values`)).display).toMatchObject({ screen: null });
  await world.expectAlarm({ name: 'Unrecognised message: DOOR OPEN' });
  await world.api.delete(`/sites/${site.id}`);
  expect((await world.api.refusal('GET', `/sites/${site.id}/readings`)).status).toBe(404);
});

it('keeps peaks in a trend of any length, and exports every reading as inert text', async () => {
  const world = await newWorld({ modem: false });
  const site = await world.addSite();
  const record = (at: string, field: string, value: number | string) =>
    world.poll(site, { at: new Date(at), values: [{ field, value }] });
  await record('2025-06-01T12:00:10Z', 'level', 9.5);
  await record('2025-06-01T12:00:20Z', 'level', -3);
  await record('2025-06-01T12:00:30Z', 'level', NaN);
  await record('2024-01-01T00:00:00Z', 'note', '=1+1');
  await world.sql(
    `INSERT INTO readings (series_id, at, number) SELECT id, at, 2 FROM series,
     generate_series('2025-01-01T00:00Z'::timestamptz, '2025-12-31T22:00Z', '2 hours') AS at WHERE field = 'level'`,
  );

  for (const span of [HOUR, 3 * DAY, 30 * DAY, 300 * DAY]) {
    const [from, to] = [-span / 2, span / 2].map((offset) => new Date(Date.parse('2025-06-01T12:07Z') + offset));
    const trend = await world.api.get(
      `/sites/${site.id}/trend?field=level&points=50&from=${from!.toISOString()}&to=${to!.toISOString()}`,
    );
    const items: { min: number; max: number; count: number }[] = trend.items;
    expect(items.length).toBeLessThanOrEqual(50);
    expect([Math.min(...items.map(({ min }) => min)), Math.max(...items.map(({ max }) => max))]).toEqual([-3, 9.5]);
    const [{ count }] = await world.sql('SELECT count(number) FROM readings WHERE at >= $1 AND at < $2', [
      trend.from,
      trend.to,
    ]);
    expect(items.reduce((sum, item) => sum + item.count, 0)).toBe(count);
  }

  const rows = parse(await world.api.get(`/sites/${site.id}/readings/export`), { bom: true });
  expect(rows).toHaveLength(1 + 4 + 365 * 12);
  expect(rows[1]).toEqual(['2024-01-01T00:00:00.000Z', 'note', "'=1+1", '', '']);
  expect(rows).toContainEqual(['2025-06-01T12:00:20.000Z', 'level', '-3', '', '']);
  expect(rows).toContainEqual(['2025-06-01T12:00:30.000Z', 'level', '', '', 'NaN is not a number']);
  expect(await world.api.get(`/sites/${site.id}/readings/export?separator=semicolon`)).toContain(';level;9,5;');
});

it('tries a profile on stored messages, and applies it twice without doubling or raising anything', async () => {
  const world = await newWorld();
  const site = await world.addSite();
  await site.sends(status(4.8), minutesAgo(world, 30));
  await site.sends(FAULT, minutesAgo(world, 20));
  await site.sends('DOOR OPEN', minutesAgo(world, 25));
  const alarmsBefore = await statesOf(world, site);

  const { items } = await world.api.post('/profiles/try', { profile: pumpStation, siteId: site.id });
  expect(items).toMatchObject([
    { recognised: false, screen: null, values: [] },
    { screen: 'fault', values: [{ field: 'level', value: 3.2 }], alarms: ['Pump fault'] },
    { screen: 'status', alarms: ['High level'] },
  ]);
  expect((await world.api.post('/profiles/try', { profile: pumpStation, limit: 2 })).items).toEqual(items.slice(0, 2));
  expect(await world.api.items(`/sites/${site.id}/readings`)).toEqual([]);

  // More than one batch.
  await world.sql(
    `INSERT INTO messages (direction, channel, peer, site_id, text, state, meaning, incomplete, at, created_at)
     SELECT 'in', 'sms', '', $1, $2, 'received', 'unrecognised', false, $3::timestamptz - n * interval '1 minute', $3
     FROM generate_series(1, 250) AS n`,
    [site.id, status(2), minutesAgo(world, 40)],
  );
  const { id } = await world.api.post('/profiles', pumpStation);
  await world.api.patch(`/sites/${site.id}`, { profileId: id });
  const apply = async () => {
    const run = await world.api.post(`/profiles/${id}/apply`);
    await world.settle();
    const progress = await world.api.get(`/profile-runs/${run.id}`);
    expect(progress).toMatchObject({ read: 253, recognised: 252, finishedAt: expect.any(String) });
    const from = minutesAgo(world, 400 * 24 * 60).toISOString();
    const days: { max: number; count: number }[] = (
      await world.api.get(`/sites/${site.id}/trend?field=level&from=${from}`)
    ).items;
    expect(days.reduce((sum, { count }) => sum + count, 0)).toBe(252);
    return {
      readings: await world.api.items(`/sites/${site.id}/readings`),
      peak: Math.max(...days.map(({ max }) => max)),
    };
  };
  const first = await apply();
  expect(first.peak).toBe(4.8);
  expect(await apply()).toEqual(first);
  expect((await world.api.get(`/sites/${site.id}/values`)).display?.screen).toBe('fault');

  const scaled = JSON.parse(JSON.stringify(pumpStation).replaceAll('"unit":"m"', '"unit":"m","scale":0.1'));
  await world.api.put(`/profiles/${id}`, scaled);
  expect((await apply()).peak).toBe(0.48);
  expect(await statesOf(world, site)).toEqual(alarmsBefore);
});
