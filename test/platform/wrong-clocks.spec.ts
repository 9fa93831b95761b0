import { DAY, HOUR, MINUTE } from '../../libs/time';
import { causeAt, stateOf } from '../alarms/causes';
import { addContact, setDefaultPolicy, step } from '../escalation/people';
import { addStation, FAULT, status, statesOf } from '../telemetry/station';
import { eventually, newWorld, OUR_NUMBER, type World } from '../world';

const fault = { name: 'Pump fault', type: 'screen', screen: 'fault', clearedBy: ['status'] };
const silence = { name: 'No report', type: 'silence', minutes: 60 };
const BEHIND = /is behind the stored data/;

const clockAlarms = async (world: World) =>
  (await world.api.items('/alarms')).filter(({ key }) => key.startsWith('clock:'));

it('goes on with steps, shelving, expiry and the watches after a step back', async () => {
  const world = await newWorld();
  const second = await addContact(world, 'Supervisor');
  await world.api.post('/escalation-policies', {
    name: 'Low',
    priorities: ['low'],
    steps: [step(10, 'email', second)],
  });
  const site = await addStation(world, [silence]);
  await site.sends(status(3));
  await causeAt(world, null, { priority: 'low' }).raise();
  const shelved = await causeAt(world, null, { name: 'Frost' }).raise();
  await world.api.post(`/alarms/${shelved}/shelve`, { until: world.clock.fromNow(30 * MINUTE) });

  await world.stepClock({ hours: -2 });
  await world.expectEmail({ subject: BEHIND });
  await world.advance({ minutes: 10 });
  await world.expectEmail({ to: second.email, subject: /Pump fault/ });
  expect([await stateOf(world, shelved), await statesOf(world, site)]).toEqual(['shelved', {}]);
  await world.advance({ minutes: 51 });
  expect([await stateOf(world, shelved), await statesOf(world, site)]).toEqual([
    'unacknowledged',
    { 'No report': 'unacknowledged' },
  ]);

  await world.port.unplug();
  await world.expectModem(1, 'down');
  const text = await world.api.post('/messages', { to: world.newNumber(), text: 'Hello', validityMinutes: 5 });
  await world.advance({ minutes: 6 });
  await world.expectEmail({ subject: /is down/ });
  await world.expectItem('/messages', { id: text.id, state: 'failed' });
});

it.each([
  ['1970', (now: number) => -now + MINUTE],
  ['last week', () => -7 * DAY],
])('believes good stamps after a boot in %s, and blames no site when the clock is put right', async (_, error) => {
  const world = await newWorld();
  const site = await addStation(world, [fault, silence]);
  const window = { siteId: site.id, startsAt: world.clock.fromNow(-8 * DAY), endsAt: world.clock.fromNow(MINUTE) };
  await world.api.post('/maintenance-windows', window);
  await world.api.patch('/modems/1', { hourlyQuota: 5 });
  await world.advance({ minutes: 2 });
  await site.sends(status(3));
  await world.stop();
  await world.clock.advance(3 * HOUR);
  const stepMs = error(world.clock.now().getTime());
  world.clock.step(stepMs);
  world.network.sendText(site.phone, OUR_NUMBER, FAULT);
  await world.start();
  await world.expectEmail({ subject: '[Alarm (high)] North well: Pump fault' });
  await world.expectEmail({ subject: BEHIND });
  const { occurredAt } = await world.expectAlarm({ name: 'Pump fault' });
  expect(Math.abs(world.clock.steady.since(new Date(occurredAt)))).toBeLessThan(10 * MINUTE);

  await world.stepClock({ seconds: -stepMs / 1000 });
  await world.expectAlarm({ name: BEHIND, state: 'returned' });
  await world.advance({ minutes: 5 });
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'unacknowledged' });
});

it('keeps a maintenance window through a step back, for no longer than its length', async () => {
  const world = await newWorld({ modem: false });
  const site = await world.addSite();
  await world.api.post('/maintenance-windows', { siteId: site.id, endsAt: world.clock.fromNow(30 * MINUTE) });
  await world.stepClock({ days: -7 });
  const id = await causeAt(world, site.id).raise();
  await world.advance({ minutes: 29 });
  expect(await stateOf(world, id)).toBe('out-of-service');
  await world.advance({ minutes: 1 });
  await world.expectEmail({ subject: /Pump fault/ });
});

it('accepts a clock that was wrong before, when the network agrees or a person says so', async () => {
  const world = await newWorld();
  const wasFast = async () => {
    await world.stepClock({ days: 400 });
    await eventually(async () =>
      expect(await world.sql('SELECT FROM latest_time WHERE at > $1', [world.clock.fromNow(-HOUR)])).toHaveLength(1),
    );
    await world.stepClock({ days: -400 });
    return world.expectAlarm({ name: BEHIND, state: 'unacknowledged' });
  };
  await world.api.post(`/alarms/${(await wasFast()).id}/clear`);
  await world.restart();
  expect(await clockAlarms(world)).toMatchObject([{ state: 'normal' }]);

  await wasFast();
  await world.receive(world.newNumber(), 'Hello');
  await eventually(async () => {
    await world.advance({ seconds: 2 });
    expect(await clockAlarms(world)).toMatchObject([{ state: 'returned' }, { state: 'normal' }]);
  });
});

it.each([2, -2])(
  "raises an alarm for a clock that is %d hours off the network's, until it is put right",
  async (hours) => {
    const world = await newWorld();
    for (let count = 0; count < 3; count++) {
      await world.receive(world.newNumber(), 'Hello', world.clock.fromNow(-hours * HOUR));
      await world.advance({ minutes: 3 });
    }
    await world.expectEmail({
      subject: /differs from the mobile network's/,
      text: hours > 0 ? /2 hours behind/ : /2 hours ahead/,
    });
    await world.stepClock({ hours: -hours });
    await world.expectAlarm({ name: /differs/, state: 'returned' });
  },
);

it('gives up no notice for a step forward alone', async () => {
  const world = await newWorld();
  const engineer = await addContact(world, 'Duty engineer');
  await setDefaultPolicy(world, [step(0, 'email', engineer), step(0, 'sms', engineer)], {
    reminderMinutes: { high: null, critical: null },
  });
  world.mailbox.mood = 'refuse';
  await world.port.unplug();
  await world.expectModem(1, 'down');
  await causeAt(world, null).raise();
  await world.stepClock({ days: 7 });
  world.mailbox.mood = 'accept';
  await world.port.plugIn();
  await eventually(async () => {
    await world.clock.advance(5000);
    expect(await world.api.items('/messages?state=queued')).toEqual([]);
  });
  await world.expectEmail({ subject: /Pump fault/ });
  await world.expectSms({ text: /Pump fault/ });
  await world.advance({ minutes: 2 });
  await world.stop();
  world.takeSms();
});

it('runs no schedule twice when the clock passes its time again, and lets no command wait for a step back', async () => {
  const world = await newWorld({ now: new Date('2027-03-01T06:50:00Z') });
  const site = await addStation(world);
  const action = { steps: [{ command: 'Pump', value: true }] };
  await world.api.post('/schedules', { name: 'Morning', siteId: site.id, cron: '0 8 * * *', action });
  await world.advance({ minutes: 11 });
  await world.expectSms({ to: site.phone });
  await site.sends('OK');
  await world.expectItem('/commands', { state: 'confirmed' });
  await world.stepClock({ hours: -2 });
  const { id } = await world.api.post('/commands', { siteId: site.id, steps: ['PUMP OFF'] });
  await world.expectSms({ text: 'PUMP OFF' });
  await site.sends('OK');
  await world.expectItem('/commands', { id, state: 'confirmed' });
  await world.advance({ hours: 3 }, { minutes: 30 });
  expect(world.takeSms()).toEqual([]);
  await world.advance({ minutes: 23 * 60 });
  await world.expectSms({ text: 'PUMP ON' });
});
