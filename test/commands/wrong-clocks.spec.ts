import { HOUR, MINUTE } from '../../libs/time';
import { newWorld, type World } from '../world';
import { addStation, expectState, MUTE, PUMP_OFF, PUMP_ON, textsSent } from './station';

const statesOf = (world: World, ...ids: number[]) =>
  Promise.all(ids.map(async (id) => (await world.api.get(`/commands/${id}`)).state));

async function stationWithUnansweredCommand(world: World) {
  const site = await addStation(world, {}, MUTE);
  const older = await site.deliver(PUMP_ON);
  await world.advance({ minutes: 3 });
  await expectState(world.api, older, 'unanswered');
  return { site, older };
}

it.each([
  ['our clock is fast', 120, 0],
  ["the SMS centre's clock is slow", 0, -15],
])('does not give a reply to an older command when %s', async (_, ourMinutes, centreMinutes) => {
  const world = await newWorld();
  const { site, older } = await stationWithUnansweredCommand(world);
  await world.advance({ minutes: 15 });
  await world.stepClock({ minutes: ourMinutes });

  const newer = await site.deliver(PUMP_OFF);
  await site.sends('OK', world.clock.steady.fromNow(centreMinutes * MINUTE));
  await world.advance({ minutes: 3 });
  expect(await statesOf(world, older, newer)).toEqual(['unanswered', 'unknown']);
  expect(textsSent(world)).toHaveLength(2);
});

it.each([
  ['the server has had no time to notice', false],
  ['the server was restarted', true],
])('counts a command that left under a fast clock, after that was put right and %s', async (_, restarts) => {
  const world = await newWorld();
  const { site, older } = await stationWithUnansweredCommand(world);
  await world.stepClock({ hours: 2 });
  const newer = await site.deliver(PUMP_OFF);
  if (restarts) await world.stop();
  world.clock.step(-2 * HOUR);
  if (restarts) await world.start();

  await site.sends('OK');
  expect(await statesOf(world, older, newer)).toEqual(['unanswered', 'delivered']);
  await world.advance({ seconds: 10 });
  await site.sends('OK');
  expect(await statesOf(world, older, newer)).toEqual(['confirmed', 'confirmed']);
  expect(textsSent(world)).toHaveLength(2);
});

it('does not give a late reply to a newer command after a slow clock was put right', async () => {
  const world = await newWorld();
  await world.stepClock({ hours: -2 });
  const { site, older } = await stationWithUnansweredCommand(world);
  await world.stepClock({ hours: 2 });

  const newer = await site.deliver(PUMP_OFF);
  await site.sends('OK');
  await site.sends('Error');
  await world.advance({ minutes: 3 });
  expect(await statesOf(world, older, newer)).toEqual(['unanswered', 'unknown']);
  expect(textsSent(world)).toHaveLength(2);
});

it.each([
  ['back', 0, -2],
  ['forward', -2, 2],
])('remembers a plain text when the clock is set %s', async (_, errorHours, stepHours) => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  await world.stepClock({ hours: errorHours });
  await world.api.post('/messages', { to: site.phone, text: '0815.PUMP OFF' });
  await world.expectItem('/messages?direction=out', { state: 'delivered' });
  await world.stepClock({ hours: stepHours });

  const id = await site.deliver(PUMP_ON);
  await site.sends('OK');
  expect(await statesOf(world, id)).toEqual(['delivered']);
  await site.sends('OK');
  expect(await statesOf(world, id)).toEqual(['confirmed']);
  expect(textsSent(world)).toHaveLength(2);
});

it('waits for a reply through a boot in 1970, but not for one that was overdue before', async () => {
  const world = await newWorld();
  const { site, older } = await stationWithUnansweredCommand(world);
  await world.advance({ minutes: 40 });
  const newer = await site.deliver(PUMP_OFF);
  await world.stop();
  world.clock.step(MINUTE - world.clock.now().getTime());
  await world.start();

  await site.sends('OK');
  expect(await statesOf(world, older, newer)).toEqual(['unanswered', 'confirmed']);
  expect(textsSent(world)).toHaveLength(2);
});

it('raises an alarm for an "Error" that is stamped before the command left', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  const id = await site.deliver(PUMP_ON);
  await site.sends('ERROR', world.clock.fromNow(-20 * MINUTE));
  await site.sends('OK');
  expect(await statesOf(world, id)).toEqual(['confirmed']);
  expect(await world.api.items('/alarms')).toMatchObject([{ name: 'Unrecognised message: ERROR' }]);
  expect(textsSent(world)).toHaveLength(1);
});

it('holds up the next command for no more than the reply time after a fast clock was put right', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  await site.configure({ validityMinutes: 600 });
  const first = await site.deliver(PUMP_ON);
  const [second, third] = [await site.send(PUMP_OFF), await site.send(PUMP_ON)];
  await world.stepClock({ hours: 2 });
  await expectState(world.api, second, 'delivered');

  await world.stepClock({ hours: -2 });
  await world.advance({ minutes: 1 });
  expect(await statesOf(world, first, second, third)).toEqual(['unanswered', 'delivered', 'queued']);
  await world.advance({ minutes: 3 });
  await expectState(world.api, third, 'delivered');
  expect(await statesOf(world, second)).toEqual(['unanswered']);
  expect(textsSent(world)).toHaveLength(3);
});
