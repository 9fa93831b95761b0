import { HOUR } from '../../libs/time';
import { setDefaultPolicy, step } from '../escalation/people';
import { acknowledgeAll, addStation, FAULT, minutesAgo, status, statesOf } from '../telemetry/station';
import { newWorld } from '../world';

const fault = { name: 'Pump fault', type: 'screen', screen: 'fault', clearedBy: ['status'] };
const high = { name: 'High level', type: 'above', field: 'level', limit: 4.5 };

it.each([
  ['a screen', fault, FAULT],
  ['a value', high, status(4.9)],
  ['a value with a delay', { ...high, delaySeconds: 240 }, status(4.9)],
])('escalates %s that is stamped before a recovery, from a late first step too', async (_, rule, text) => {
  const world = await newWorld();
  await setDefaultPolicy(world, [step(5, 'email', { id: 1 })]);
  const site = await addStation(world, [rule]);
  await site.sends(status(3), minutesAgo(world, 59));
  await site.sends(status(3));
  await site.sends(text, minutesAgo(world, 60));
  await world.advance({ minutes: 10 }, { minutes: 5 });
  await world.expectEmail({ subject: /^\[Alarm \(high, reported late, may be over\)\]/ });
  await world.expectNoEmail();

  const { id } = await world.expectAlarm({ state: 'unacknowledged', doubt: 'late-fault' });
  expect((await world.api.post(`/alarms/${id}/clear`)).state).toBe('normal');
});

it('ends the doubt at the next message, whichever way it goes', async () => {
  const world = await newWorld();
  const site = await addStation(world, [fault]);
  await site.sends(status(3));
  await site.sends(FAULT, minutesAgo(world, 60));
  await site.sends(status(3), minutesAgo(world, 59));
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'returned' });

  await site.sends(FAULT, minutesAgo(world, 58));
  await acknowledgeAll(world);
  await world.advance({ seconds: 2 });
  await site.sends(FAULT);
  await world.expectAlarm({ state: 'unacknowledged', doubt: null });
});

it('lets no held-up recovery clear a fault when the stamps are hours ahead, and tells the next fault', async () => {
  const world = await newWorld();
  const site = await addStation(world, [fault]);
  await site.sends(FAULT, minutesAgo(world, -180));
  await acknowledgeAll(world);
  await site.sends(status(3), minutesAgo(world, -170));
  await world.expectAlarm({ name: 'Pump fault', state: 'acknowledged', doubt: 'late-recovery' });
  await site.sends(FAULT, minutesAgo(world, -181));
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'unacknowledged' });
  await site.sends(status(3), minutesAgo(world, -182));
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'returned' });
});

it('judges polls as the present after the clock was set back', async () => {
  const world = await newWorld({ modem: false });
  const site = await addStation(world, [{ ...high, delaySeconds: 600 }]);
  const poll = (value: number) => world.poll(site, { at: world.clock.now(), values: [{ field: 'level', value }] });
  await poll(3);
  await poll(4.8);
  await world.stepClock({ hours: -2 });
  await poll(4.9);
  await world.advance({ minutes: 10 });
  await world.expectAlarm({ name: 'High level', doubt: null, detail: /4.9/ });
  await poll(3);
  expect(await statesOf(world, site)).toEqual({ 'High level': 'returned' });
});

it('counts signs of life by their arrival', async () => {
  const world = await newWorld();
  const site = await addStation(world, [{ name: 'No report', type: 'silence', minutes: 60 }]);
  for (let count = 0; count < 3; count++) {
    await world.advance({ minutes: 50 });
    await site.sends(status(3), world.clock.fromNow(-3 * HOUR));
  }
  expect(await statesOf(world, site)).toEqual({});
});
