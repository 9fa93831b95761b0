import { DAY, HOUR } from '../../libs/time';
import { causeAt } from '../alarms/causes';
import { newWorld } from '../world';

it('reports rate, flood, time to acknowledge, and stale, chattering and frequent alarms', async () => {
  const world = await newWorld({ modem: false });
  const from = world.clock.now();
  const [well, mill] = [await world.addSite({ group: 'North' }), await world.addSite({ name: 'Mill' })];
  const lasting = await causeAt(world, well.id, { priority: 'critical' }).raise();
  await world.advance({ hours: 1 });
  await world.api.post(`/alarms/${lasting}/acknowledge`);
  const float = causeAt(world, mill.id, { name: 'Level high' });
  for (let times = 0; times < 12; times++) {
    await float.raise();
    await float.clear();
  }
  await world.advance({ hours: 25 });

  const to = new Date(from.getTime() + 10 * 3600_000);
  const range = `/alarm-report?from=${from.toISOString()}&to=${to.toISOString()}` as const;
  const report = await world.api.get(range);
  expect(report).toMatchObject({
    total: 13,
    perHour: 1.3,
    byPriority: { critical: 1, high: 12, medium: 0, low: 0 },
    mostInTenMinutes: 12,
    flood: { episodes: 1, minutes: 10 },
    timeToAcknowledge: { count: 1, medianSeconds: expect.closeTo(3600, -2) },
    stale: { count: 1, items: [{ id: lasting, siteName: 'North well' }] },
    chattering: [{ siteName: 'Mill', name: 'Level high', count: 10 }],
    mostFrequent: [
      { name: 'Level high', count: 12 },
      { name: 'Pump fault', count: 1 },
    ],
    stepMinutes: 10,
  });
  expect(report.series).toHaveLength(60);
  expect(report.series[6]).toMatchObject({ count: 12, floodMinutes: expect.closeTo(10, -0.5) });
  expect(await world.api.get(`${range}&group=North`)).toMatchObject({ total: 1, chattering: [] });
  expect(await world.api.get(`/alarm-report?siteId=${mill.id}`)).toMatchObject({ total: 12, stale: { count: 0 } });
  expect(await world.api.get('/alarm-report?to=2001-01-01T00:00:00Z')).toMatchObject({ total: 0, mostFrequent: [] });
  expect((await world.api.refusal('GET', '/alarm-report?from=2001-01-01T00:00:00Z')).errors[0].field).toBe('to');
});

it('gives the same report with and without the roll-up, as alarms change and are removed', async () => {
  const world = await newWorld({ modem: false });
  const [well, mill] = [await world.addSite({ group: 'North' }), await world.addSite({ name: 'Mill' })];
  // Five blocks of closed alarms with a gap in their ids, of which every seventh was raised again.
  await world.sql(
    `WITH added AS (
       INSERT INTO alarms (id, site_id, key, name, priority, ends, state, active, round, repeats, raised_at, occurred_at,
         acknowledged_at, closed_at)
       SELECT n, ($1::bigint[])[1 + n % 2], 'rule:' || n % 3, 'Fault ' || n % 3, ('{high,low}'::text[])[1 + n % 2],
         'with-condition', 'normal', false, 1, 0, t, t, t + n * interval '1 s', t
       FROM generate_series(1, 4500) n, LATERAL (SELECT $2::timestamptz - (4501 - n) * interval '50 s' AS t) time
       WHERE n <> 4400 RETURNING id, raised_at)
     INSERT INTO alarm_events (alarm_id, at, kind, annunciated)
     SELECT id, raised_at + interval '10 s', 'raised-again', true FROM added WHERE id % 7 = 0`,
    [[well.id, mill.id], world.clock.now()],
  );
  const nextId = (id: number) => world.sql(`ALTER TABLE alarms ALTER id RESTART ${id}`);
  await nextId(4501);
  const range =
    `/alarm-report?from=${world.clock.fromNow(-60 * HOUR).toISOString()}&to=${world.clock.fromNow(DAY).toISOString()}` as const;
  const reports = () => Promise.all(['', '&group=North'].map((filter) => world.api.get(`${range}${filter}`)));
  const totalWithAndWithout = async () => {
    const rolledUp = await reports();
    await world.sql('DELETE FROM alarm_roll_ups');
    expect(rolledUp).toEqual(await reports());
    await world.advance({ hours: 1 });
    expect((await world.sql('SELECT FROM alarm_roll_ups')).length).toBeGreaterThan(0);
    return rolledUp[0].total;
  };
  const fault = causeAt(world, well.id);
  const id = await fault.raise();
  await world.advance({ hours: 1 });
  const total = await totalWithAndWithout();
  expect(total).toBeGreaterThan(4500);

  await fault.clear();
  await fault.raise();
  await world.api.post(`/alarms/${id}/acknowledge`);
  await fault.clear();
  expect(await totalWithAndWithout()).toBe(total + 1);

  // As when the transaction of an alarm with a lower id is committed late.
  await nextId(4400);
  await causeAt(world, well.id, { name: 'Late' }).raise();
  expect(await totalWithAndWithout()).toBe(total + 2);

  await world.sql('DELETE FROM alarms WHERE id IN (2001, 2003)');
  expect(await totalWithAndWithout()).toBe(total);
  await world.api.delete(`/sites/${mill.id}`);
  expect(await totalWithAndWithout()).toBe((await reports())[1].total);
});
