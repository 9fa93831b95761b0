import { causeAt, timelineOf } from '../alarms/causes';
import { DISPATCHER, eventually, newWorld } from '../world';
import { addContact, setDefaultPolicy, step } from './people';

it('raises one alarm and turns to SMS while mail keeps failing, and clears it by itself', async () => {
  const world = await newWorld();
  const { phone } = await world.api.patch('/contacts/1', { phone: world.newNumber() });
  world.mailbox.mood = 'refuse';
  const id = await causeAt(world, null).raise();
  await world.advance({ seconds: 20 });
  expect(world.takeSms()).toEqual([]);

  await world.advance({ minutes: 1 });
  await world.expectSms({ to: phone, text: /Pump fault/ });
  await world.expectSms({ to: phone, text: /Mail is not getting through/ });
  await causeAt(world, null, { name: 'Frost' }).raise();
  await world.expectSms({ to: phone, text: /Frost/ });
  await world.advance({ minutes: 30 }, { minutes: 10 });
  expect(world.takeSms()).toEqual([]);
  expect(await timelineOf(world, id)).toContainEqual(expect.stringMatching(/^notice-failed: .*451.*attempt 2/));

  world.mailbox.mood = 'accept';
  await world.advance({ minutes: 15 });
  await world.expectEmail({ to: DISPATCHER, subject: /Pump fault/ });
  await world.expectSms({ text: /Cleared.*Mail is not getting through/ });
  const own = (await world.api.items('/alarms')).filter(({ key }) => key.startsWith('mail:'));
  expect(own).toMatchObject([{ state: 'returned', repeats: 0 }]);
});

it('blames a refused address and not the server, and does not go round in circles about it', async () => {
  const world = await newWorld({ modem: false });
  world.mailbox.unknownAddresses.add(DISPATCHER);
  const id = await causeAt(world, null).raise();
  await world.advance({ minutes: 2 });
  const refused = await world.expectAlarm({ name: `Mail to ${DISPATCHER} is refused` });
  expect(await timelineOf(world, id)).toContainEqual(expect.stringMatching(/^unreachable: .*no other way/));

  expect(await world.api.get('/metrics')).toContain('\nsitewire_fit 0');

  await world.api.post(`/alarms/${refused.id}/clear`);
  await world.advance({ minutes: 30 }, { minutes: 10 });
  expect(await world.api.items('/alarms')).toHaveLength(2);
});

it('texts after a minute while the mail server hangs, and raises its alarm', async () => {
  const world = await newWorld();
  const { phone } = await world.api.patch('/contacts/1', { phone: world.newNumber() });
  world.mailbox.mood = 'stall';
  for (const name of ['Frost', 'Fire']) await causeAt(world, null, { name }).raise();
  await world.advance({ seconds: 55 });
  expect(world.takeSms()).toEqual([]);
  await world.advance({ seconds: 5 });
  for (const text of [/Frost/, /Fire/, /Mail is not getting through/]) await world.expectSms({ to: phone, text });
  expect(world.mailbox.stalls).toBe(3);
});

it('lets mails pass an exchange that stalls, and repeats that one on neither server meanwhile', async () => {
  const world = await newWorld({ modem: false });
  await world.addServer();
  const slow = await addContact(world, 'Tarpit', { phone: null });
  await world.api.post('/escalation-policies', { name: 'Low', priorities: ['low'], steps: [step(0, 'email', slow)] });
  world.mailbox.stallingAddresses.add(slow.email);
  for (const name of ['A', 'B', 'C', 'D']) await causeAt(world, null, { name, priority: 'low' }).raise();
  await causeAt(world, null).raise();
  await world.expectEmail({ to: DISPATCHER, subject: /Pump fault/ });
  await world.advance({ seconds: 30 }, { seconds: 10 });
  expect(world.mailbox.stalls).toBe(4);

  world.mailbox.stallingAddresses.clear();
  world.mailbox.dropStalled();
  await eventually(async () => {
    await world.advance({ seconds: 2 });
    expect(world.mailbox.mails.filter(({ to }) => to === slow.email)).toHaveLength(4);
  });
});

it.each(['deny-relay', 'unknown users'])('blames a relay that refuses everybody (%s), and is not fit', async (how) => {
  const world = await newWorld({ modem: false });
  const engineer = await addContact(world, 'Duty engineer', { phone: null });
  if (how === 'deny-relay') world.mailbox.mood = how;
  else {
    await setDefaultPolicy(world, [step(0, 'email', { id: 1 }, engineer)]);
    for (const address of [DISPATCHER, engineer.email]) world.mailbox.unknownAddresses.add(address);
  }
  await causeAt(world, null).raise();
  await world.advance({ minutes: 2 }, { minutes: 1 });
  expect((await world.api.items('/alarms')).map(({ name }) => name)).toEqual([
    'Mail is not getting through',
    'Pump fault',
  ]);
  expect(await world.api.get('/metrics')).toContain('\nsitewire_fit 0');
});

it('mails what no modem has sent within three minutes', async () => {
  const world = await newWorld({ modem: false });
  const engineer = await addContact(world, 'Duty engineer');
  await setDefaultPolicy(world, [step(0, 'sms', engineer)]);
  await causeAt(world, null).raise();
  await world.expectNoEmail();
  await world.advance({ minutes: 3 });
  await world.expectEmail({ to: engineer.email, subject: /Pump fault/ });
});

it("never sends to a number that has become a site's", async () => {
  const world = await newWorld();
  const engineer = await addContact(world, 'Duty engineer');
  await setDefaultPolicy(world, [step(0, 'sms', engineer)]);
  await world.sql('UPDATE sites SET phone = $2 WHERE id = $1', [(await world.addSite()).id, engineer.phone]);
  await causeAt(world, null).raise();
  await world.expectEmail({ to: engineer.email });
  expect(await world.api.items('/messages?direction=out')).toEqual([]);
});
