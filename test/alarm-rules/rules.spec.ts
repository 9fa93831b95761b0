import { acknowledgeAll, addStation, FAULT, minutesAgo, status, statesOf } from '../telemetry/station';
import { DISPATCHER, newWorld } from '../world';

const fault = { name: 'Pump fault', type: 'screen', screen: 'fault', clearedBy: ['status'] };
const high = { name: 'High level', type: 'above', field: 'level', limit: 4.5, deadband: 0.3, priority: 'critical' };

it('raises on a screen and clears on another, in the order in which they were sent', async () => {
  const world = await newWorld();
  const site = await addStation(world, [fault]);
  await site.sends(FAULT, minutesAgo(world, 30));
  await site.sends(FAULT, minutesAgo(world, 29));
  await site.sends(status(3), minutesAgo(world, 40));
  await world.expectAlarm({ name: 'Pump fault', state: 'unacknowledged', repeats: 1, text: FAULT });
  await world.expectEmail({ to: DISPATCHER, subject: /Pump fault/ });
  await acknowledgeAll(world);
  await site.sends(status(3), minutesAgo(world, 10));
  expect(await statesOf(world, site)).toEqual({});

  const at = minutesAgo(world, 5);
  for (const text of [status(3), FAULT]) await world.takeText(site, { text, at });
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'unacknowledged' });
  await world.takeText(site, { text: status(2), at });
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'returned' });
});

it('records and tells a fault that was overtaken by its end, and lets it stand', async () => {
  const world = await newWorld();
  const site = await addStation(world, [fault, high]);
  await site.sends(status(3));
  await site.sends(FAULT, minutesAgo(world, 20));
  await world.expectEmail({ to: DISPATCHER, subject: /Pump fault/ });
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'unacknowledged' });
  await site.sends(status(4.9), minutesAgo(world, 10));
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'returned', 'High level': 'unacknowledged' });
});

it("keeps a limit with its deadband, takes a site's own limit, and is not blinded silently", async () => {
  const world = await newWorld();
  const site = await addStation(world, [high]);
  await site.sends(status(4.5));
  expect(await statesOf(world, site)).toEqual({});
  await site.sends(status(4.6));
  await world.expectAlarm({ priority: 'critical', detail: 'Level is 4.6 m; the limit is 4.5 m.' });
  await acknowledgeAll(world);
  await site.sends(status(4.3));
  await site.sends(status(1), minutesAgo(world, 10));
  await site.sends(status('----', 'TRIP'));
  expect(await statesOf(world, site)).toEqual({
    'High level': 'acknowledged',
    'Level cannot be read': 'unacknowledged',
    'Pump cannot be read': 'unacknowledged',
  });
  await world.expectAlarm({ name: 'Level cannot be read', priority: 'critical' });
  await acknowledgeAll(world);
  await site.sends(status(4.2));
  expect(await statesOf(world, site)).toEqual({});

  const limits = `/sites/${site.id}/limits` as const;
  await world.api.put(limits, { overrides: [{ key: 'High level', limit: 4 }] });
  expect(await statesOf(world, site)).toEqual({ 'High level': 'unacknowledged' });
  await site.changeProfile({ alarms: [{ ...high, key: 'High level', name: 'Well full' }] });
  expect((await world.api.get(limits)).items).toMatchObject([
    { name: 'Well full', field: 'level', effective: { limit: 4, deadband: 0.3 }, profile: { limit: 4.5 } },
  ]);
  const refusal = await world.api.refusal('PUT', limits, { overrides: [{ key: 'High level', minutes: 5 }] });
  expect(refusal.errors).toMatchObject([{ field: 'overrides.0.minutes' }]);
  await world.api.put(limits, { overrides: [] });
  expect(await statesOf(world, site)).toEqual({ 'High level': 'returned' });
});

it('waits out a delay, across a restart and for polled values too', async () => {
  const world = await newWorld({ modem: false });
  const off = { name: 'Pump off', type: 'state', field: 'pump', is: ['OFF'], delaySeconds: 600 };
  const site = await addStation(world, [off]);
  const poll = (value: string) => world.poll(site, { at: world.clock.now(), values: [{ field: 'pump', value }] });
  await poll('OFF');
  await world.advance({ minutes: 6 });
  await poll('RUN');
  await poll('OFF');
  await world.advance({ minutes: 6 });
  await poll('OFF');
  await world.restart();
  expect(await statesOf(world, site)).toEqual({});
  await world.advance({ minutes: 5 });
  await poll('OFF');
  await world.expectAlarm({ name: 'Pump off', state: 'unacknowledged', repeats: 0 });
  await poll('RUN');
  expect(await statesOf(world, site)).toEqual({ 'Pump off': 'returned' });

  await acknowledgeAll(world);
  await poll('OFF');
  await world.advance({ minutes: 11 });
  expect(await statesOf(world, site)).toEqual({ 'Pump off': 'unacknowledged' });
});

it('ends the alarms whose rule or profile has gone', async () => {
  const world = await newWorld();
  const low = { name: 'Low level', type: 'below', field: 'level', limit: 4 };
  const site = await addStation(world, [fault, low, { ...high, limit: 3 }]);
  await site.sends(FAULT);
  await acknowledgeAll(world);
  await site.changeProfile({ alarms: [{ ...fault, clearedBy: [] }, low, high] });
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'acknowledged', 'Low level': 'acknowledged' });
  await world.api.post(`/alarms/${(await world.expectAlarm({ name: 'Pump fault' })).id}/clear`);
  await world.api.patch(`/sites/${site.id}`, { profileId: null });
  expect(await statesOf(world, site)).toEqual({});
});

it('gives each input of an A-98 an alarm of its own, and folds repeats in', async () => {
  const world = await newWorld();
  const site = await world.addSite({ kind: 'a98' });
  await site.sends('Heat meter 7 kod 01000080', minutesAgo(world, 60));
  await site.sends('Heat meter 7 kod 01000080', minutesAgo(world, 59));
  await world.expectAlarm({ name: 'Input 31', repeats: 1 });
  await acknowledgeAll(world);
  await site.sends('Heat meter 7 kod 01010000', minutesAgo(world, 30));
  expect(await statesOf(world, site)).toEqual({ 'Input 0': 'unacknowledged', 'Input 8': 'unacknowledged' });
  await site.sends('Heat meter 7 kod 04000000', minutesAgo(world, 45));
  expect(await statesOf(world, site)).toMatchObject({ 'Input 0': 'unacknowledged', 'Input 2': 'unacknowledged' });

  await acknowledgeAll(world);
  const inputs = [
    { input: 0, name: 'Door', alarmWhen: 'never' },
    { input: 1, name: 'Flooding', priority: 'critical' },
  ];
  const { id: profileId } = await world.api.post('/profiles', { name: 'Substation', kind: 'a98', inputs });
  await world.api.patch(`/sites/${site.id}`, { profileId });
  expect(await statesOf(world, site)).toEqual({ 'Input 2': 'acknowledged', 'Input 8': 'acknowledged' });
  await site.sends('Heat meter 7 kod 03000000');
  expect(await statesOf(world, site)).toEqual({ Flooding: 'unacknowledged' });
  expect((await world.api.get(`/sites/${site.id}/values`)).items[0]).toMatchObject({ label: 'Door', value: 'on' });
  await world.api.put(`/profiles/${profileId}`, { name: 'Substation', kind: 'a98' });
  await world.expectAlarm({ name: 'Flooding', state: 'returned' });
});
