import { MINUTE } from '../../libs/time';
import { causeAt } from '../alarms/causes';
import { newWorld } from '../world';
import { openReceiver } from './receiver';

it('leaves the whole receiver alone for as long as it asks, through a restart, and then sends all', async () => {
  const world = await newWorld({ modem: false });
  const [busy, other] = [await openReceiver(world), await openReceiver(world)];
  const add = (name: string, url: string, event: string) => world.api.post('/webhooks', { name, url, events: [event] });
  const { id } = await add('Busy', busy.url, 'alarm.raised');
  await add('Same address', busy.url, 'alarm.acknowledged');
  await add('Other', other.url, 'alarm.raised');
  Object.assign(busy, { status: 429, headers: { 'Retry-After': '240' } });
  const first = await causeAt(world, null, { name: 'A' }).raise();
  await world.expectItem('/webhooks', { id, pausedUntil: /T/ });
  busy.status = 204;
  for (const name of ['B', 'C']) await causeAt(world, null, { name }).raise();
  await world.api.post('/alarms/acknowledge', { ids: [first] });
  await other.expectCount(3);

  await world.restart();
  await world.advance({ minutes: 2 });
  expect(busy.requests).toHaveLength(1);
  await world.advance({ minutes: 2 });
  await busy.expectCount(5);
  await world.expectItem('/webhooks', { id, pausedUntil: null, failingSince: null });
  expect(await world.api.items('/alarms')).toHaveLength(3);
});

it('raises the alarm at once for a long pause, which ends after an hour also when the clock is set back', async () => {
  const world = await newWorld({ modem: false });
  const busy = await openReceiver(world);
  const { id } = await world.api.post('/webhooks', { name: 'Busy', url: busy.url, events: ['alarm.acknowledged'] });
  const acknowledge = async (name: string) =>
    world.api.post('/alarms/acknowledge', { ids: [await causeAt(world, null, { name }).raise()] });
  Object.assign(busy, { status: 503, headers: { 'Retry-After': 'Fri, 31 Dec 9999 23:59:59 GMT' } });
  await acknowledge('A');
  await world.expectAlarm({ name: 'Webhook Busy is failing', detail: /503 .* lasts 3600 s/ });

  await world.stepClock({ days: -2 });
  await world.advance({ minutes: 55 });
  expect(busy.requests).toHaveLength(1);
  await world.advance({ minutes: 6 });
  await busy.expectCount(2);

  // Saving the same address keeps the pause, and another address ends it.
  await world.expectItem('/webhook-deliveries', { attempts: 2 });
  const { pausedUntil } = await world.api.patch(`/webhooks/${id}`, { url: busy.url });
  expect(-world.clock.since(new Date(pausedUntil!))).toBeGreaterThan(50 * MINUTE);
  const successor = await openReceiver(world);
  await world.api.patch(`/webhooks/${id}`, { url: successor.url });
  await acknowledge('B');
  await successor.expect('alarm.acknowledged');
});
