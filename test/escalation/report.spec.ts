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
