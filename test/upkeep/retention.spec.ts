import { KINDS } from '../../src/upkeep/retention/retention.schema';
import { addStation, FAULT, status } from '../telemetry/station';
import { newWorld } from '../world';
import { pumpOn } from './sample';

it('deletes by age in batches, but no open alarm, current value or unfinished work', async () => {
  const world = await newWorld();
  const { api } = world;
  const site = await addStation(world, [
    { name: 'Pump fault', type: 'screen', screen: 'fault' },
    { name: 'High level', type: 'above', field: 'level', limit: 4 },
  ]);
  await site.sends(status(5));
  await site.sends(FAULT);
  await site.sends(status(2));
  await site.sends(status('???'));
  // As a site's mail that has waited through a long downtime, and that the pipeline has not reached yet.
  await world.receive(world.newNumber(), 'Unread');
  await world.sql(`UPDATE messages SET meaning = 'unread' WHERE text = 'Unread'`);
  await api.post(`/alarms/${(await world.expectAlarm({ name: 'High level' })).id}/acknowledge`, {});
  await api.patch('/modems/1', { enabled: false });
  await world.expectModem(1, 'stopped');
  const cancelled = await api.post('/commands/ring', { siteId: site.id });
  await api.post(`/commands/${cancelled.id}/cancel`);
  const undecided = await api.post('/commands', { siteId: site.id, ...pumpOn });
  await world.settle();
  await world.sql(`UPDATE commands SET state = 'unknown', ended_at = created_at WHERE id = $1`, [undecided.id]);
  await world.sql('DELETE FROM outbox');
  const waiting = await api.post('/messages', { to: world.newNumber(), text: 'Waits', validityMinutes: 30 * 24 * 60 });
  const old = `'2020-01-01'::timestamptz + n * interval '1 min'`;
  await world.sql(
    `INSERT INTO readings (series_id, at, number) SELECT id, ${old}, 1 FROM series, generate_series(1, 3000) n`,
  );
  await world.sql(
    `INSERT INTO audit_entries (at, actor, action) SELECT ${old}, 'x', 'x' FROM generate_series(1, 2500) n`,
  );
  const count = async (table: string) => (await world.sql(`SELECT count(*) FROM ${table}`))[0].count;

  await world.advance({ days: 10 });
  expect(await count('readings')).toBeGreaterThan(12_000);
  const values = async () =>
    (await api.get(`/sites/${site.id}/values`)).items.map((item: object) => ({ ...item, ageSeconds: 0 }));
  const before = { values: await values(), open: await api.items('/alarms?open=true') };

  expect((await api.refusal('PATCH', '/retention', { audit: 1 })).detail).toMatch(/audit: must be at least 7/);
  await api.patch('/retention', Object.fromEntries(KINDS.map((kind) => [kind, 7])));
  expect(await api.patch('/retention', { trends: 30 })).toMatchObject({ trends: 30, readings: 7 });
  await world.advance({ minutes: 10 });

  expect({ values: await values(), open: await api.items('/alarms') }).toEqual(before);
  expect((await api.items(`/sites/${site.id}/readings?field=level`)).map(({ value }) => value)).toEqual([null, 2]);
  expect(await count('readings')).toBe(5);
  expect(await count(`reading_summaries WHERE at < '2021-01-01'`)).toBe(0);
  expect(await count('reading_summaries')).toBeGreaterThan(0);
  expect((await api.items('/messages?direction=in')).map(({ text }) => text)).toEqual(['Unread', status('???'), FAULT]);
  expect((await api.get(`/messages/${waiting.id}`)).state).toBe('queued');
  expect(await api.items('/commands')).toMatchObject([{ id: undecided.id }]);
  const subjects = (await api.items('/mails')).map(({ subject }) => subject).join();
  expect([/Pump fault/.test(subjects), /High level/.test(subjects)]).toEqual([true, false]);
  expect([await count('calls'), await count('audit_entries')]).toEqual([0, 2]);
});
