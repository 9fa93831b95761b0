import { faults } from '../../libs/simulator';
import { DISPATCHER, eventually, newWorld, OUR_NUMBER } from '../world';
import { backUpWorld, restoreInto } from '../upkeep/restoring';
import {
  activeAlarms,
  expectLatest,
  expectTestSms,
  lastTextSent,
  losesSms,
  runNow,
  TEST_MAIL,
  testingWorld,
  waitMinutes,
} from './steps';

it('costs nothing until it is switched on, and then goes through the whole chain at the set time', async () => {
  const world = await newWorld({ now: new Date('2027-02-28T07:30:00Z') });
  await world.api.post('/mail-gateway/forwarding-rules', { name: 'All', senders: ['*'], recipients: [DISPATCHER] });
  await world.advance({ days: 1 });
  expect(await world.api.get('/self-test')).toMatchObject({ enabled: false, nextAt: null, results: [] });

  const choices = await world.api.patch('/self-test', { enabled: true });
  expect(choices).toMatchObject({ recipient: DISPATCHER, nextAt: '2027-03-01T08:00:00.000Z', obstacles: [] });
  await world.advance({ minutes: 20 });
  expect(world.network.submitted).toEqual([]);
  await world.advance({ minutes: 10 });
  await expectTestSms(world);
  await world.expectEmail({ to: DISPATCHER, subject: TEST_MAIL });
  const [{ stages }] = await expectLatest(world, { state: 'passed', late: false, problem: null });
  expect(stages).toMatchObject(Array(5).fill({ state: 'done', at: expect.any(String) }));
  expect(await world.api.items('/messages?direction=in')).toMatchObject([{ meaning: 'self-test' }]);

  await world.restart();
  await waitMinutes(world, 2);
  await world.expectNoEmail();
  expect(await world.api.items('/alarms')).toEqual([]);
});

it('tests each GSM modem by itself, once, with two servers and after days of downtime', async () => {
  const world = await testingWorld();
  const second = await world.addModem();
  await world.api.post('/modems', { name: 'Spare', address: (await world.plugIn()).port.address, enabled: false });
  await world.api.patch('/self-test', { times: ['21:00', '09:00', '21:00'], email: 'tests@example.org' });
  await world.addServer();
  await world.advance({ days: 5 });
  for (const number of [OUR_NUMBER, second.modem.number]) {
    await expectTestSms(world, number);
    await world.expectEmail({ to: 'tests@example.org', text: new RegExp(number.slice(1)) });
  }
  await waitMinutes(world, 2);
  await expectLatest(world, { modemId: 1, state: 'passed' }, { modemId: second.id, state: 'passed' });
  expect(await world.api.get('/self-test')).toMatchObject({ times: ['09:00', '21:00'], results: { length: 2 } });
});

it('stops sending an SMS that has come back although the modem reported an error', async () => {
  const world = await testingWorld();
  world.modem.play(faults.refusesAfterSending());
  await runNow(world);
  await expectLatest(world, { state: 'passed' });
  await eventually(async () => expect(await world.sql('SELECT FROM outbox')).toEqual([]));
  expect(world.takeSms()).not.toEqual([]);
  await waitMinutes(world, 3);
});

it('is passed by no forged, old or doubled SMS', async () => {
  const world = await testingWorld();
  const site = await world.addSite();
  const other = await world.addModem();
  await runNow(world);
  const { text: old } = await expectTestSms(world);
  await expectLatest(world, { state: 'passed' }, { state: 'passed' });
  world.modem.play(losesSms());
  await runNow(world);
  await expectLatest(world, { stage: 'receiving' }, { state: 'passed' });
  const [{ text }] = await world.sql(
    `SELECT text FROM messages WHERE direction = 'out' AND modem_id = 1 ORDER BY id DESC`,
  );

  const meaningOf = async (from: string, words: string, to = OUR_NUMBER) => {
    const [before] = await world.api.items('/messages?direction=in');
    world.network.sendText(from, to, words);
    return eventually(async () => {
      const [newest] = await world.api.items('/messages?direction=in');
      expect(newest.id).not.toBe(before.id);
      return newest.meaning;
    });
  };
  expect(await meaningOf(world.newNumber(), text)).toBe('unknown-sender');
  expect(await meaningOf(site.phone, text)).toBe('unrecognised');
  expect(await meaningOf(OUR_NUMBER, `Sitewire self-test ${'a'.repeat(16)}`)).toBe('unknown-sender');
  expect(await meaningOf(OUR_NUMBER, old)).toBe('self-test');
  expect(await meaningOf(OUR_NUMBER, text, other.modem.number)).toBe('self-test');
  await expectLatest(world, { state: 'running', stage: 'receiving' }, {});

  for (let copy = 0; copy < 2; copy++) expect(await meaningOf(OUR_NUMBER, text)).toBe('self-test');
  await expectLatest(world, { state: 'passed' }, {});
  expect(await world.sql(`SELECT FROM mails WHERE purpose = 'self-test'`)).toHaveLength(4);
  world.takeSms();
});

it.each([{ hours: 2 }, { days: 20_000 }])('makes no miss of a new test when the clock jumps by %j', async (jump) => {
  const world = await testingWorld();
  const mend = world.modem.play(faults.refusesNumber({ code: 10 }));
  await runNow(world);
  await world.expectItem('/messages', { meaning: 'self-test', problem: /barred/ });
  await world.advance(jump);
  await expectLatest(world, { state: 'running' });
  mend();
  await waitMinutes(world, 3);
  await expectTestSms(world);
  await expectLatest(world, { state: 'passed', late: false });
  expect(await world.sql(`SELECT FROM alarms WHERE key LIKE 'self-test:%'`)).toEqual([]);
});

it('goes on after a run far in the future', async () => {
  const world = await testingWorld();
  await world.sql(`UPDATE self_test_timetable SET looked_at = '2099-01-01T09:05', done = '{2099-01-01T09:00}'`);
  await world.advance({ minutes: 30 }, { minutes: 15 });
  await expectTestSms(world);
  await expectLatest(world, { state: 'passed' });
});

it('makes a new test, and no miss, of one that was running in a backup', async () => {
  const world = await testingWorld();
  const mend = world.modem.play(losesSms());
  await runNow(world);
  await expectLatest(world, { stage: 'receiving' });
  const lost = await lastTextSent(world);
  await waitMinutes(world, 8);
  const { file } = await backUpWorld(world);
  await world.stop();
  mend();
  await world.advance({ days: 2 });
  await restoreInto(world, file, { replace: true });
  await world.start();

  expect((await expectTestSms(world)).text).not.toBe(lost);
  await expectLatest(world, { state: 'passed' });
  await waitMinutes(world, 3);
  expect((await world.api.get('/self-test')).results).toMatchObject([{ state: 'passed' }, { state: 'cancelled' }]);
  expect(await activeAlarms(world)).toEqual([]);
});

it('keeps 200 results, which outlast their SMS and their mail', async () => {
  const world = await testingWorld();
  await world.sql(
    `INSERT INTO self_tests (modem_id, token, attempt, state, stage, open, waits, started_at)
     SELECT 1, n, 1, 'passed', 'mailing', false, 0, now() FROM generate_series(1, 250) n`,
  );
  await runNow(world);
  await expectTestSms(world);
  await expectLatest(world, { state: 'passed' });
  expect(await world.sql('SELECT count(*), max(id) FROM self_tests')).toEqual([{ count: 200, max: 251 }]);

  await world.api.patch('/self-test', { enabled: false });
  await world.api.patch('/retention', { messages: 30, mails: 30 });
  await world.advance({ days: 40 });
  await eventually(async () => expect(await world.sql('SELECT FROM messages UNION ALL SELECT FROM mails')).toEqual([]));
  await expectLatest(world, { id: 251, state: 'passed' });
});
