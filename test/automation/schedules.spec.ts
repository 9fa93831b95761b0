import { addStation, PUMP_OFF, PUMP_ON, textsSent } from '../commands/station';
import { eventually, newWorld } from '../world';

/** 05:50 in Berlin and 04:50 in London. */
const now = new Date('2027-01-11T04:50:00Z');

it("runs a group's schedule in each site's zone, all the way round and once, on two servers", async () => {
  const world = await newWorld({ now });
  await world.addServer();
  const berlin = await addStation(world, { group: 'Wells' });
  const london = await addStation(world, { name: 'West well', group: 'Wells', timeZone: 'Europe/London' });
  const body = { name: 'Morning', group: 'Wells', cron: '0 6 * * *', action: { steps: [PUMP_ON] } };

  const preview = await world.api.post('/schedules/preview', body);
  expect(preview.items.map(({ text, nextRuns }) => [text, nextRuns?.[0]])).toEqual([
    ['****.PUMP ON', '2027-01-11T05:00:00.000Z'],
    ['****.PUMP ON', '2027-01-11T06:00:00.000Z'],
  ]);
  for (const [change, reason] of [
    [{ cron: '0 6 30 2 *' }, /never comes/],
    [{ cron: '* * * * * *' }, /five fields/],
    [{ cron: null, once: '2027-01-11T04:00' }, /already passed/],
    [{ siteId: berlin.id }, /either a site or a group/],
    [{ action: { steps: ['PUMP ON'] } }, /action/],
    [{ action: { steps: [{ command: 'Gate', value: true }] } }, /no command "Gate"/],
  ] as const) {
    expect((await world.api.refusal('POST', '/schedules', { ...body, ...change })).detail).toMatch(reason);
  }
  const { id } = await world.api.post('/schedules', body);

  await world.advance({ minutes: 10 });
  await world.expectSms({ to: berlin.phone, text: '0815.PUMP ON' });
  await world.expectItem('/automation/runs', { siteId: berlin.id, commandState: 'confirmed' });
  await world.expectItem('/commands', { origin: 'schedule', requestedBy: 'Schedule "Morning"' });
  expect([berlin.controller.output('pump'), london.controller.output('pump')]).toEqual([true, false]);

  // Six o'clock comes round again for a site that is moved west.
  await world.api.patch(`/sites/${berlin.id}`, { timeZone: 'Europe/London' });
  await world.advance({ hours: 1 });
  await world.expectSms({ to: london.phone });
  await world.expectItem('/automation/runs', { siteId: london.id, commandState: 'confirmed' });
  expect([berlin, london].map(({ controller }) => controller.switchCount('pump'))).toEqual([1, 1]);
  expect(await world.api.patch(`/schedules/${id}`, { name: 'Dawn' })).toMatchObject({
    nextRunAt: '2027-01-12T06:00:00.000Z',
    missed: 'skip',
  });
});

it('skips what it missed or makes it up once, in order, as each schedule says', async () => {
  const world = await newWorld({ now });
  const site = await addStation(world);
  const add = (name: string, cron: string, step: object, more = {}) =>
    world.api.post('/schedules', {
      name,
      siteId: site.id,
      cron,
      action: { steps: [step] },
      missed: 'make-up',
      makeUpMinutes: 600,
      ...more,
    });
  await add('On', '0 6,8 * * *', PUMP_ON);
  await add('Off', '0 7 * * *', PUMP_OFF);
  await add('Skipped', '30 6 * * *', PUMP_OFF, { missed: 'skip' });
  await add('Stale', '10 6 * * *', PUMP_OFF, { makeUpMinutes: 30 });

  await world.stop();
  await world.advance({ hours: 3 });
  await world.start();
  await world.expectItem('/automation/runs', { name: 'On', commandState: 'confirmed' });
  await world.expectItem('/automation/runs', { name: 'Skipped', outcome: 'skipped', reason: /skips missed/ });
  await world.expectAlarm({ name: 'Schedule "Stale" did not run' });
  await world.restart();
  await world.settle();
  expect(textsSent(world)).toEqual(['0815.PUMP OFF', '0815.PUMP ON']);
});

it('stands still while paused or out of service, and rings at a set time', async () => {
  const world = await newWorld({ now, modem: false });
  const site = await addStation(world);
  const operator = await world.as('operator');
  const { id } = await world.api.post('/schedules', {
    name: 'Often',
    siteId: site.id,
    cron: '*/10 * * * *',
    action: { steps: [PUMP_ON] },
  });

  await world.advance({ minutes: 10 });
  await operator.put('/automation', { paused: true });
  await world.expectItem('/commands', { state: 'cancelled' });
  await world.expectItem('/warnings', { code: 'automation-paused' });
  await world.addModem();
  await world.advance({ minutes: 10 });
  await world.expectItem('/automation/runs', { reason: /paused/ });

  await operator.put('/automation', { paused: false });
  await operator.post('/maintenance-windows', { siteId: site.id, endsAt: '2027-01-11T05:25:00Z' });
  await world.advance({ minutes: 10 });
  await world.expectItem('/automation/runs', { reason: /out of service/ });

  await world.api.patch(`/schedules/${id}`, { once: '2027-01-11T06:30', action: { ring: {} } });
  await world.advance({ minutes: 10 });
  await eventually(async () => {
    await world.clock.advance(2000);
    expect(site.controller.output('gate')).toBe(true);
  });
  expect(await world.api.get(`/schedules/${id}`)).toMatchObject({ cron: null, nextRunAt: null });
});

it('drops the runs that wait, for a modem or in the queue, when their site goes out of service', async () => {
  const world = await newWorld({ now, modem: false });
  const site = await addStation(world);
  const schedule = { name: 'Often', siteId: site.id, cron: '52,53 5 * * *', action: { steps: [PUMP_ON] } };
  await world.api.post('/schedules', schedule);
  await world.advance({ minutes: 3 }, { minutes: 1 });
  await site.send(PUMP_OFF);

  const window = { startsAt: '2027-01-11T04:54:00Z', endsAt: '2027-01-11T06:00:00Z' };
  await world.api.post('/maintenance-windows', { siteId: site.id, ...window });
  await world.advance({ minutes: 1 });
  const dropped = { state: 'cancelled', problem: expect.stringMatching(/out of service/) };
  expect(await world.api.items('/commands?origin=schedule')).toMatchObject([dropped, dropped]);
  await world.addModem();
  await world.expectSms({ text: '0815.PUMP OFF' });
});
