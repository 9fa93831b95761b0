import { faults } from '../../libs/simulator';
import { DISPATCHER, eventually, newWorld, OUR_NUMBER, type World } from '../world';
import {
  activeAlarms,
  expectLatest,
  expectTestSms,
  losesSms,
  runNow,
  runOutOfTime,
  TEST_MAIL,
  testingWorld,
  waitMinutes,
} from './steps';

async function expectMiss(world: World, detail: RegExp, key = 'self-test:1') {
  expect(await activeAlarms(world)).toEqual([{ key, priority: 'critical', detail: expect.stringMatching(detail) }]);
}

it('notices a barred SIM that refuses to send, and passes late once the bar is lifted', async () => {
  const world = await testingWorld();
  world.network.bar(OUR_NUMBER);
  await runNow(world);
  await waitMinutes(world, 8);
  expect(await activeAlarms(world)).toEqual([]);
  await waitMinutes(world, 2);
  await expectMiss(world, /^Stopped at sending\. The modem did not send the SMS\..*barred.*credit/);
  await world.expectEmail({ to: DISPATCHER, subject: /^\[Alarm.*self-test/ });
  expect((await world.api.get('/modems/1')).status.state).toBe('ready');

  world.network.restore(OUR_NUMBER);
  await world.advance({ minutes: 11 });
  await expectTestSms(world);
  await world.expectEmail({ subject: TEST_MAIL, text: /more than 10 minutes/ });
  await expectLatest(world, { state: 'passed', late: true, attempt: 1 });
  expect(await activeAlarms(world)).toEqual([]);
});

it('notices an SMS that is sent and never arrives, tries three more times, and passes on the next day', async () => {
  const world = await testingWorld();
  const mend = world.modem.play(losesSms());
  await runNow(world);
  for (const [index, minutes] of [15, 60, 240, 600].entries()) {
    await expectLatest(world, { state: 'running', stage: 'receiving', attempt: index + 1 });
    await runOutOfTime(world);
    await expectLatest(world, { state: 'missed', retryAt: index < 3 ? expect.any(String) : null });
    await expectMiss(world, /^Stopped at receiving\. The SMS was sent, but did not come back\..*barred/);
    // The set time would start the count again.
    await world.api.patch('/self-test', { times: ['08:00'] });
    await world.advance({ minutes });
  }
  expect(await world.api.items('/messages?direction=out')).toHaveLength(4);
  expect(await world.api.items('/alarms')).toMatchObject([{ repeats: 3 }]);

  mend();
  await world.advance({ hours: 8 });
  await expectTestSms(world);
  await expectLatest(world, { state: 'passed', attempt: 1 });
  expect(await activeAlarms(world)).toEqual([]);
});

it('withholds the heartbeat after a miss, until a test passes', async () => {
  const world = await testingWorld();
  const fit = async () => /\nsitewire_fit (\d)/.exec(await world.api.get('/metrics'))?.[1];
  const mend = world.modem.play(losesSms());
  await runNow(world);
  expect(await fit()).toBe('1');
  await runOutOfTime(world);
  expect(await fit()).toBe('0');
  mend();
  await runNow(world);
  await expectTestSms(world);
  await eventually(async () => expect(await fit()).toBe('1'));
});

it('counts the mail only when the mail server has taken it', async () => {
  const world = await testingWorld();
  await world.api.patch('/self-test', { email: 'tests@example.org' });
  world.mailbox.unknownAddresses.add('tests@example.org');
  await runNow(world);
  await expectTestSms(world);
  await expectLatest(world, { state: 'running', stage: 'mailing' });
  await runOutOfTime(world);
  await expectMiss(world, /^Stopped at mailing\..*tests@example\.org.*no such user/);

  world.mailbox.unknownAddresses.clear();
  await waitMinutes(world, 5);
  await expectLatest(world, { state: 'passed', late: true });
  expect(await activeAlarms(world)).toEqual([]);
});

it.each(['escalation-events', 'escalation'])('does not pass while the lane %s of alarms is stuck', async (lane) => {
  const world = await testingWorld();
  await world.sql(`CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql
      AS $$ BEGIN NEW.run_at = '2027-03-03'; RETURN NEW; END $$;
    CREATE TRIGGER hold BEFORE INSERT ON jobs FOR EACH ROW WHEN (NEW.lane = '${lane}') EXECUTE FUNCTION hold()`);
  await runNow(world);
  await expectTestSms(world);
  await runOutOfTime(world);
  await expectMiss(world, /^Stopped at escalation/);
});

it.each([
  ['the test is switched off', (world: World) => world.api.patch('/self-test', { enabled: false })],
  ['the modem is disabled', (world: World) => world.api.patch('/modems/2', { enabled: false })],
  ['the modem is removed', (world: World) => world.api.delete('/modems/2')],
])('lets no other modem cover for a barred one, and clears the alarm when %s', async (_, end) => {
  const world = await testingWorld();
  await world.api.patch('/self-test', { times: ['08:00'] });
  const { modem } = await world.addModem();
  modem.play(faults.refusesNumber({ code: 8 }));
  await runNow(world);
  await expectTestSms(world);
  await runOutOfTime(world);
  await expectLatest(world, { state: 'passed' }, { state: 'missed' });
  await expectMiss(world, /^Stopped at sending/, 'self-test:2');

  await end(world);
  await waitMinutes(world, 1);
  expect(await activeAlarms(world)).toEqual([]);
  await world.advance({ hours: 1 });
  expect(await world.sql('SELECT FROM outbox')).toEqual([]);
  expect((await world.api.get('/self-test')).results).toHaveLength(2);
});

it('runs on request while it is off, with no alarm and no second try', async () => {
  const world = await newWorld();
  world.modem.play(losesSms());
  const [viewer, operator] = [await world.as('viewer'), await world.as('operator')];
  expect(await viewer.refusal('POST', '/self-test/runs')).toMatchObject({ status: 403 });
  expect(await operator.refusal('PATCH', '/self-test', { enabled: true })).toMatchObject({ status: 403 });
  await operator.post('/self-test/runs');
  expect(await operator.refusal('POST', '/self-test/runs')).toMatchObject({ status: 409 });
  await runOutOfTime(world);
  await world.advance({ hours: 1 });
  expect((await viewer.get('/self-test')).results).toMatchObject([{ state: 'missed', retryAt: null }]);
  expect(await activeAlarms(world)).toEqual([]);
});

it('refuses to be switched on with a gap in the set-up, or with bad choices', async () => {
  const world = await newWorld({ modem: false, settings: { SMTP_URL: undefined, SITEWIRE_ADMIN_EMAIL: undefined } });
  const refusal = async () => (await world.api.refusal('PATCH', '/self-test', { enabled: true })).detail;
  expect(await refusal()).toMatch(/No GSM modem.*No mail server.*nobody to mail/);
  const { id } = await world.addModem({ name: 'Cupboard' }, { hidesOwnNumber: true });
  expect(await refusal()).toMatch(/The number of Cupboard is not known/);
  const site = await world.addSite();
  for (const number of [site.phone, `${site.phone}1`]) {
    await world.api.patch(`/modems/${id}`, { number });
    expect(await refusal()).toMatch(/would reach the site North well/);
  }
  expect(await world.api.refusal('POST', '/self-test/runs')).toMatchObject({ status: 409 });
  for (const times of [[], ['24:00'], ['9:00'], ['01:00', '02:00', '03:00', '04:00', '05:00']]) {
    expect((await world.api.refusal('PATCH', '/self-test', { times })).detail).toMatch(/^times/);
  }
  expect(await world.api.get('/self-test')).toMatchObject({ enabled: false, results: [] });
});

it('makes a miss of a gap that comes about later, and tests again as soon as it is mended', async () => {
  const world = await testingWorld();
  await world.api.patch('/modems/1', { enabled: false });
  await world.advance({ minutes: 30 });
  await expectMiss(world, /^Stopped at set-up\..*No GSM modem/, 'self-test:no-modem');

  const { id, modem } = await world.addModem({ name: 'Cupboard' }, { hidesOwnNumber: true });
  await waitMinutes(world, 2);
  await expectMiss(world, /number of Cupboard is not known\. Enter it/, `self-test:${id}`);

  await world.api.patch(`/modems/${id}`, { number: modem.number });
  await waitMinutes(world, 1);
  await expectTestSms(world, modem.number);
  await expectLatest(world, { state: 'passed' });
  expect(await activeAlarms(world)).toEqual([]);
});

it("withdraws a waiting SMS when its number becomes a site's", async () => {
  const world = await testingWorld();
  const phone = world.newNumber();
  await world.api.patch('/modems/1', { number: phone });
  const mend = world.modem.play(faults.refusesNumber({ code: 10 }));
  await runNow(world);
  await world.expectItem('/messages', { meaning: 'self-test', problem: /barred/ });
  await world.settle();
  await world.addSite({ phone });
  expect(await world.sql('SELECT FROM outbox')).toEqual([]);
  mend();
  await waitMinutes(world, 3);
  await expectMiss(world, /would reach the site North well/);
  expect(world.network.submitted).toEqual([]);
});
