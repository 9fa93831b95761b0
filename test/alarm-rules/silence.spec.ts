import type { Phone } from '../../libs/simulator';
import { HOUR } from '../../libs/time';
import { acknowledgeAll, addStation, status, statesOf } from '../telemetry/station';
import { eventually, newWorld, OUR_NUMBER, type World } from '../world';

const silence = { name: 'No report', type: 'silence', minutes: 60 };

async function ringOnce(world: World, phone: Phone) {
  const call = phone.call(OUR_NUMBER);
  await world.expectItem('/calls', { state: 'ringing' });
  call.hangUp();
  await world.advance({ seconds: 20 });
  await world.expectItem('/calls', { state: 'missed' });
}

it('raises when a site has been silent for too long, and clears at any sign of life', async () => {
  const world = await newWorld();
  const site = await addStation(world, [silence]);
  await world.advance({ minutes: 50 });
  await site.sends(status(3));
  await world.advance({ minutes: 50 });
  expect(await statesOf(world, site)).toEqual({});
  await world.advance({ minutes: 11 });
  await world.expectAlarm({ name: 'No report', detail: 'Nothing has been heard for 1 hour.' });
  expect(await statesOf(world, site)).toEqual({ 'No report': 'unacknowledged' });

  await ringOnce(world, site.controller.phone);
  await world.expectAlarm({ name: 'No report', state: 'returned' });
  await acknowledgeAll(world);
  await world.api.put(`/sites/${site.id}/limits`, { overrides: [{ key: 'No report', minutes: 10 }] });
  await world.advance({ minutes: 11 });
  expect(await statesOf(world, site)).toEqual({ 'No report': 'unacknowledged' });
  await site.changeProfile({ alarms: [] });
  expect(await statesOf(world, site)).toEqual({ 'No report': 'returned' });
});

it('takes a call as an alarm, and not as a sign of life, if the profile says so', async () => {
  const world = await newWorld();
  const site = await addStation(world);
  await site.changeProfile({ callIsSignOfLife: false, alarms: [{ name: 'Site rang', type: 'missed-call' }] });
  await ringOnce(world, site.controller.phone);
  await world.expectAlarm({ name: 'Site rang', siteId: site.id });
  expect((await world.api.get(`/sites/${site.id}`)).lastHeardAt).toBeNull();
});

it('blames no site while our modem or the server is down, and gives it time afterwards', async () => {
  const world = await newWorld();
  const site = await addStation(world, [silence]);
  const expectTimeToReport = async () => {
    await world.advance({ seconds: 11 });
    await world.advance({ minutes: 50 });
    expect(await statesOf(world, site)).toEqual({});
    await world.advance({ minutes: 11 });
    expect(await statesOf(world, site)).toEqual({ 'No report': 'unacknowledged' });
  };
  await site.sends(status(3));
  await world.port.unplug();
  await world.expectModem(1, 'down');
  await world.advance({ minutes: 2 });
  await world.advance({ hours: 3 });
  expect(await world.api.items('/alarms')).toMatchObject([{ siteId: null, name: expect.stringMatching(/is down/) }]);
  await world.port.plugIn();
  await eventually(async () => {
    await world.clock.advance(5000);
    expect((await world.api.get('/modems/1')).status.state).toBe('ready');
  });
  await expectTimeToReport();

  await site.sends(status(3));
  await acknowledgeAll(world);
  await world.stop();
  await world.clock.advance(5 * HOUR);
  await world.start();
  await expectTimeToReport();
});
