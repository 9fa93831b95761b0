import { MINUTE } from '../../libs/time';
import { causeAt, stateOf, timelineOf } from '../alarms/causes';
import { acknowledgeAll, statesOf } from '../telemetry/station';
import { DISPATCHER, newWorld } from '../world';
import { addContact, headings, setDefaultPolicy, step, tokenIn } from './people';

it('shows that a policy has run out, and starts it again for a new occurrence but not for a copy', async () => {
  const world = await newWorld();
  const second = await addContact(world, 'Supervisor');
  await setDefaultPolicy(world, [step(0, 'email', { id: 1 }), step(10, 'email', second)]);
  const site = await world.addSite();
  await site.sends('BURNER LOCKOUT');
  await world.advance({ minutes: 2 });
  await site.sends('BURNER LOCKOUT');
  await world.advance({ minutes: 20 }, { minutes: 10 });
  const { id, unansweredAt } = await world.expectAlarm({ state: 'unacknowledged' });
  expect(unansweredAt).not.toBeNull();
  expect((await timelineOf(world, id)).at(-1)).toBe(
    'unanswered: The policy Default has run out, and nobody has answered.',
  );
  await world.advance({ hours: 12 });
  expect(await headings(world)).toEqual(['Alarm (high)', 'Alarm (high)']);

  await site.sends('BURNER LOCKOUT');
  await world.expectEmail({ to: DISPATCHER, subject: /^\[Alarm \(high\)\]/ });
  await world.expectAlarm({ id, unansweredAt: null });
  await world.advance({ minutes: 10 });
  await world.expectEmail({ to: second.email });
});

it('holds off a chattering input from the last notice, and drops no occurrence', async () => {
  const world = await newWorld({ modem: false });
  const input = causeAt(world, null, { ends: 'by-hand' });
  const toldAt = [];
  for (let minute = 0; minute <= 120; minute += 5) {
    await input.raise();
    if ((await headings(world)).length > 0) toldAt.push(minute);
    await world.advance({ minutes: 5 });
  }
  expect(toldAt).toEqual([0, 15, 45, 105]);
  await world.advance({ minutes: 100 });
  expect(await headings(world)).toEqual(['Alarm (high)']);
  await world.advance({ hours: 20 });
  await world.expectNoEmail();
});

it('leaves "alarm" as the last word while a cause comes and goes, and keeps its link good', async () => {
  const world = await newWorld({ modem: false });
  const fault = causeAt(world, null);
  const id = await fault.raise();
  for (let count = 0; count < 8; count++) {
    await fault.clear();
    await fault.raise();
  }
  const last = world.mailbox.mails.at(-1)!;
  expect((await headings(world)).join()).toBe(Array(4).fill('Alarm (high)').join(',Cleared,'));
  const preview = await world.api.post('/acknowledgements/preview', { token: tokenIn(last) });
  expect(preview.alarms).toMatchObject([{ id, canAcknowledge: true }]);

  await fault.clear();
  await world.expectNoEmail();
  await world.advance({ minutes: 15 });
  expect(await headings(world)).toEqual(['Cleared']);
  await fault.raise();
  expect(await headings(world)).toEqual(['Alarm (high)']);
});

it("tells an A-98's input again that rises with another, or every few minutes", async () => {
  const world = await newWorld();
  const site = await world.addSite({ kind: 'a98' });
  await site.sends('Well kod 01000000');
  for (const code of ['03', '01', '01']) {
    await acknowledgeAll(world);
    await headings(world);
    await world.advance({ minutes: 2 });
    await site.sends('Well kod 01000000');
    expect(await statesOf(world, site)).toEqual({ 'Input 0': 'acknowledged' });
    await world.advance({ minutes: 2 });
    await site.sends(`Well kod ${code}000000`);
    await world.expectEmail({ subject: /^\[Alarm.*Input 0/ });
  }
});

it('reminds of what stands, by priority, and follows an edited policy', async () => {
  const world = await newWorld();
  const engineer = await addContact(world, 'Duty engineer');
  const [fire, door] = [
    causeAt(world, null, { name: 'Fire', priority: 'critical' }),
    causeAt(world, null, { priority: 'low' }),
  ];
  await world.api.post(`/alarms/${await fire.raise()}/acknowledge`);
  await door.raise();
  await world.advance({ hours: 23 });
  await headings(world);
  await world.advance({ hours: 1 });
  expect((await headings(world)).sort()).toEqual(['Alarm (low, reminder)', 'Reminder (critical)']);

  const policy = await setDefaultPolicy(world, [step(0, 'ring', engineer)], {
    reminderMinutes: { critical: 60, low: null },
  });
  expect(policy.reminderMinutes).toEqual({ critical: 60, high: 1440, medium: 1440, low: null });
  for (const hours of [1, 24]) {
    await world.advance({ hours });
    await world.expectSms({ to: engineer.phone, text: /^Sitewire: Reminder \(critical\)\. Sitewire: Fire$/ });
  }
  await fire.clear();
  await world.expectSms({ text: /Cleared/ });
  await world.advance({ days: 2 });
  expect(await headings(world)).toEqual(['Cleared']);
});

it.each(['shelving', 'maintenance'])('tells once, after %s, that a fault went meanwhile', async (how) => {
  const world = await newWorld({ modem: false });
  const site = await world.addSite();
  const [fault, frost] = [causeAt(world, site.id), causeAt(world, site.id, { name: 'Frost' })];
  const ids = [await fault.raise(), await frost.raise()];
  await world.api.post(`/alarms/${ids[0]}/acknowledge`);
  await frost.clear();
  const until = world.clock.fromNow(30 * MINUTE);
  if (how === 'maintenance') await world.api.post('/maintenance-windows', { siteId: site.id, endsAt: until });
  else for (const id of ids) await world.api.post(`/alarms/${id}/shelve`, { until });
  await headings(world);
  await fault.clear();
  await world.expectNoEmail();

  await world.advance({ minutes: 30 });
  await world.expectEmail({ subject: '[Cleared] North well: Pump fault' });
  await world.expectNoEmail();
  expect(await stateOf(world, ids[0]!)).toBe('normal');
});

it('keeps "alarm" as the last word in an SMS that stands in for a mail', async () => {
  const world = await newWorld();
  await world.api.patch('/contacts/1', { phone: world.newNumber() });
  const fault = causeAt(world, null);
  for (let count = 0; count < 3; count++) {
    await fault.raise();
    await fault.clear();
  }
  await headings(world);
  world.mailbox.mood = 'stall';
  await fault.raise();
  await fault.clear();
  await world.advance({ seconds: 70 }, { seconds: 10 });
  expect((await world.expectSms({ text: /Pump fault/ })).text).not.toMatch(/cleared/i);

  await world.advance({ minutes: 15 }, { minutes: 5 });
  await world.expectSms({ text: /Cleared.*Pump fault/ });
  await fault.raise();
  await world.advance({ seconds: 70 }, { seconds: 10 });
  await world.expectSms({ text: /Alarm \(high\).*Pump fault/ });
  expect(world.takeSms().filter(({ text }) => text.includes('Pump fault'))).toEqual([]);
});

it('drops a "cleared" that waits for a bundle when the fault is back', async () => {
  const world = await newWorld();
  await setDefaultPolicy(world, [step(0, 'sms', await addContact(world, 'Supervisor'))]);
  const faults = Array.from({ length: 11 }, (_, index) => causeAt(world, null, { name: `Fault ${index + 1}` }));
  for (const fault of faults) await fault.raise();
  await faults[0]!.clear();
  await faults[0]!.raise();
  await world.settle();
  world.takeSms();
  await world.advance({ minutes: 1 });
  await world.expectSms({ text: /^Sitewire: 2 alarms\n/ });
  await faults[0]!.clear();
  await world.advance({ minutes: 1 });
  await world.expectSms({ text: /Cleared.*Fault 1\b/ });
});
