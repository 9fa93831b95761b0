import { encodeDeliver, encodeStatusReport } from '../../libs/gsm';
import { faults } from '../../libs/simulator';
import { Intake } from '../../src/messages/inbox/intake';
import { Outbox } from '../../src/messages/outbox/outbox';
import { Database } from '../../src/platform/database/database';
import { SitesService } from '../../src/sites/sites.service';
import { eventually, type Item, newWorld, OUR_NUMBER, type World } from '../world';

const PERSON = '+4917012345678';
const OTHER = '+4917087654321';

const send = async (world: World, text: string, more = {}) =>
  (await world.api.post('/messages', { to: PERSON, text, ...more })).id;
const expectState = (world: World, id: number, state: Item<'/messages'>['state']) =>
  world.expectItem('/messages', { id, state });

it('sends a long text in parts, with its validity, and follows it to its delivery', async () => {
  const world = await newWorld();
  const text = 'Level 3.2 m {€} and rising. '.repeat(8);
  const id = await send(world, text, { validityMinutes: 60 });

  await world.expectSms({ to: PERSON, text });
  expect(await expectState(world, id, 'delivered')).toMatchObject({ to: PERSON, modemId: 1, problem: null });
  expect(world.network.submitted.map(({ validityMinutes }) => validityMinutes)).toEqual([60, 60]);
});

it('says why the network has not delivered, and when it gives up', async () => {
  const world = await newWorld();
  world.addPhone(PERSON);
  world.network.switchOff(PERSON);
  const id = await send(world, 'Anybody there?', { validityMinutes: 5 });
  await world.expectSms();
  await world.expectItem('/messages', { id, state: 'sent', problem: /./ });

  await world.advance({ minutes: 6 });
  expect((await expectState(world, id, 'failed')).problem).toMatch(/validity/i);
});

it('keeps messages through a restart while the modem is away, then sends the urgent first and none that is stale or cancelled', async () => {
  const world = await newWorld();
  await world.port.unplug();
  await world.expectModem(1, 'down');
  await send(world, 'low', { priority: 'low' });
  await send(world, 'normal');
  const stale = await send(world, 'stale', { validityMinutes: 5 });
  await world.api.post(`/messages/${await send(world, 'cancelled')}/cancel`);
  const urgent = await send(world, 'urgent', { priority: 'high' });
  await world.advance({ minutes: 6 });
  await expectState(world, stale, 'failed');

  await world.stop();
  await world.port.plugIn();
  await world.start();
  await world.expectItem('/messages', { text: 'low', state: 'delivered' });
  expect(world.takeSms().map(({ text }) => text)).toEqual(['urgent', 'normal', 'low']);
  expect(await world.api.refusal('POST', `/messages/${urgent}/cancel`)).toMatchObject({ status: 409 });
});

it('retries one refused number a bounded number of times without holding up the rest', async () => {
  const world = await newWorld();
  world.modem.play(faults.refusesNumber({ to: PERSON }));
  const refused = await send(world, 'Refused');
  await send(world, 'Fine', { to: OTHER });
  await world.expectSms({ to: OTHER });

  await eventually(async () => {
    await world.advance({ minutes: 10 });
    expect(await world.api.get(`/messages/${refused}`)).toMatchObject({
      state: 'failed',
      problem: expect.stringMatching(/CMS 500/),
    });
  });
  expect(world.modem.commands.filter((line) => line.startsWith('AT+CMGS'))).toHaveLength(6 + 1);
});

it('sends nothing to a site again after an error that can hide a success', async () => {
  const world = await newWorld();
  const site = await world.addSite();
  for (const code of [500, 38, 331]) {
    world.modem.play(faults.refusesAfterSending({ code, times: 1 }));
    await expectState(world, await send(world, `PUMP ON ${code}`, { to: site.phone }), 'unknown');
  }
  await world.advance({ minutes: 1 });
  expect(world.takeSms().map(({ text }) => text)).toEqual(['PUMP ON 500', 'PUMP ON 38', 'PUMP ON 331']);
});

it('gives up on a message for which the modem has only a bare ERROR', async () => {
  const world = await newWorld();
  world.modem.play(faults.answers(/^\+CMGS/, 'ERROR'));
  const id = await send(world, 'Refused');
  await eventually(async () => {
    await world.advance({ minutes: 10 });
    expect((await world.api.get(`/messages/${id}`)).state).toBe('failed');
  });
  // Each of the six tries is refused before the prompt, so it is made in PDU mode and then in text mode.
  expect(world.modem.commands.filter((line) => /^AT\+CMGS=\d/.test(line))).toHaveLength(6);
  expect(world.modem.commands.filter((line) => line.startsWith('AT+CMGS="'))).toHaveLength(6);
});

it('does not retry a number that does not exist', async () => {
  const world = await newWorld();
  world.modem.play(faults.refusesNumber({ code: 1, times: 1 }));
  await expectState(world, await send(world, 'Hello'), 'failed');
  await world.advance({ minutes: 1 });
  expect(world.network.submitted).toEqual([]);
});

it('fails over to another modem, unless the message is tied to one', async () => {
  const world = await newWorld();
  world.modem.play(faults.refusesNumber({ code: 330 }));
  const first = await send(world, 'Any modem');
  const tied = await send(world, 'This one', { modemId: 1 });
  await world.expectItem('/messages', { id: first, problem: /CMS 330/ });

  const second = await world.addModem({}, { tcp: true });
  await world.expectSms({ from: second.modem.number, text: 'Any modem' });
  await world.expectItem('/messages', { id: tied, state: 'queued', problem: /CMS 330/ });
});

it('shows the outcome of an unanswered send as unknown, and repeats only what is marked as safe to repeat', async () => {
  const world = await newWorld();
  world.modem.play(faults.unansweredSend({ times: 2 }));
  const id = await send(world, 'Once');
  await world.expectSms({ text: 'Once' });
  await world.advance({ minutes: 4 });
  await expectState(world, id, 'unknown');

  const notice = await world.service(Outbox).add({ to: PERSON, text: 'Again', purpose: 'test', repeatable: true });
  await eventually(async () => {
    await world.advance({ minutes: 1 });
    expect((await world.api.get(`/messages/${notice.id}`)).state).toMatch(/sent|delivered/);
  }, 40_000);
  expect(world.takeSms().map(({ text }) => text)).toEqual(['Again', 'Again']);
});

it('credits a report to the right message when references wrap and the number has another form', async () => {
  const world = await newWorld();
  world.modem.play(faults.reportsNationalNumber());
  world.addPhone(PERSON);
  world.network.switchOff(PERSON);
  const sendWithReference7 = async (to: string) => {
    world.modem.lastReference = 6;
    const id = await send(world, 'Hello', { to });
    await world.expectSms({ to });
    return id;
  };
  const waiting = await sendWithReference7(PERSON);
  const arrived = await sendWithReference7(OTHER);

  await expectState(world, arrived, 'delivered');
  await expectState(world, waiting, 'sent');
  world.network.restore(PERSON);
  await expectState(world, waiting, 'delivered');
});

it('locks a site before the message that a report is about, as the removal of that site does', async () => {
  const world = await newWorld();
  const site = await world.addSite();
  world.modem.play({ submit: () => ({ lines: ['+CMGS: 7'] }) });
  const id = await send(world, 'PUMP ON', { to: site.phone });
  await expectState(world, id, 'sent');
  const sentAt = world.clock.now();
  const report = encodeStatusReport({ to: site.phone, reference: 7, status: 0, sentAt, dischargedAt: sentAt });
  const reply = encodeDeliver({ from: site.phone, text: 'OK', sentAt });

  const database = world.service(Database);
  await database.transaction(async () => {
    await world.service(SitesService).lock(site.id);
    await database.detached(async () => {
      await world.service(Intake).addPdus(1, [report, ...reply]);
      await world.expectWaitForLock();
    });
    expect(await world.sql('SELECT id FROM messages FOR UPDATE SKIP LOCKED')).toEqual([{ id }]);
  });
  await expectState(world, id, 'delivered');
});

it("stops at a modem's quota, says so, and goes on an hour later", async () => {
  const world = await newWorld();
  await world.api.patch('/modems/1', { hourlyQuota: 2 });
  for (const text of ['one', 'two', 'three']) await send(world, text);
  await world.expectItem('/messages', { text: 'two', state: 'delivered' });
  await world.advance({ minutes: 1 });
  await world.expectAlarm({ name: /quota/, state: 'unacknowledged' });
  expect(world.takeSms()).toHaveLength(2);

  await world.advance({ hours: 1 });
  await world.expectSms({ text: 'three' });
  await world.expectAlarm({ name: /quota/, state: 'returned' });
});

it('takes in a message while a long outbox is being sent', async () => {
  const world = await newWorld({ modem: { baud: 9600 } });
  const outbox = world.service(Outbox);
  await Promise.all(
    Array.from({ length: 200 }, (_, n) => outbox.add({ to: PERSON, text: `Text ${n}`, purpose: 'test' })),
  );
  world.network.sendText(OTHER, OUR_NUMBER, 'In between');

  await world.expectItem('/messages?direction=in', { text: 'In between' });
  await world.stop();
  expect(world.takeSms().length).toBeLessThan(200);
});

it('lets only an administrator send text to a site, and shows its password nowhere', async () => {
  const world = await newWorld({ settings: { SITEWIRE_COUNTRY: 'DE' } });
  await world.addSite({ phone: '+4915112345678', smrPassword: '0815' });
  const operator = await world.as('operator');
  for (const to of ['+4915112345678', '0151 12345678', '004915112345678', '4915112345678', '+49151123456780']) {
    expect(await operator.refusal('POST', '/messages', { to, text: 'PUMP ON' })).toMatchObject({ status: 403 });
  }

  await send(world, '0815.PUMP ON', { to: '+4915112345678' });
  await world.expectSms({ text: '0815.PUMP ON' });
  await world.settle();
  const shown = await Promise.all(['/messages', '/audit', '/modems/1/trace'].map((path) => world.api.get(path)));
  expect(JSON.stringify([shown, world.log])).not.toContain('0815.');
  expect(JSON.stringify(shown)).not.toContain(world.network.submitted[0]!.pdu.slice(-20));
});

it('refuses what cannot be sent, naming the field', async () => {
  const world = await newWorld({ modem: false });
  const fieldOf = async (body: object) => (await world.api.refusal('POST', '/messages', body)).errors[0].field;
  expect(await fieldOf({ to: '+49170\r\nATD112', text: 'x' })).toBe('to');
  expect(await fieldOf({ to: '017012345678', text: 'x' })).toBe('to');
  expect(await fieldOf({ to: PERSON, text: 'я'.repeat(1000) })).toBe('text');
  expect(await fieldOf({ to: PERSON, text: 'a\0b' })).toBe('text');
});
