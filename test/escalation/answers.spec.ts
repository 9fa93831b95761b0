import { causeAt, stateOf, timelineOf } from '../alarms/causes';
import { DISPATCHER, newWorld } from '../world';
import { addContact, codeIn, setDefaultPolicy, step } from './people';

it('puts an answer that is no yes on the timeline, sends a hint and stops nothing', async () => {
  const world = await newWorld();
  const [first, second] = [await addContact(world, 'Duty engineer'), await addContact(world, 'Supervisor')];
  await setDefaultPolicy(world, [step(0, 'sms', first), step(10, 'email', second)]);
  const id = await causeAt(world, null).raise();
  const page = await world.expectSms({ to: first.phone });
  for (const answer of [`Which pump? ${codeIn(page)}`, `Maybe later\n> ${page.text}`]) {
    await page.reply(answer);
    await world.expectSms({ to: first.phone, text: /^\D*Nothing was acknowledged\D*$/ });
  }
  expect(await timelineOf(world, id)).toContain(`answered: By SMS: Which pump? ${codeIn(page)}`);
  await world.expectNoEmail();
  await world.advance({ minutes: 10 });
  await world.expectEmail({ to: second.email });
});

it('moves on at once after a refusal, past the steps of whoever refused, and only once', async () => {
  const world = await newWorld();
  const [first, second, third] = [
    await addContact(world, 'Duty engineer'),
    await addContact(world, 'Supervisor'),
    await addContact(world, 'Manager'),
  ];
  const steps = [step(0, 'sms', first), step(5, 'sms', first), step(10, 'sms', second), step(30, 'email', third)];
  await setDefaultPolicy(world, steps);
  const id = await causeAt(world, null).raise();
  const page = await world.expectSms({ to: first.phone });
  await page.reply(`Не могу ${codeIn(page)}`);
  await world.expectSms({ to: first.phone, text: /Others are being told now/ });
  await world.expectSms({ to: second.phone, text: /Pump fault/ });
  await page.reply(`Nie ${codeIn(page)}`);
  await world.expectSms({ to: first.phone, text: /Nothing was acknowledged/ });
  await world.advance({ minutes: 19 });
  await world.expectNoEmail();
  await world.advance({ minutes: 1 });
  await world.expectEmail({ to: third.email });
  expect(await stateOf(world, id)).toBe('unacknowledged');
  expect(await timelineOf(world, id)).toContain(`declined: By SMS: Не могу ${codeIn(page)}`);
});

it('turns to the default policy when the last person refuses, even without a code, and says when nobody is left', async () => {
  const world = await newWorld();
  const engineer = await addContact(world, 'Duty engineer');
  const steps = [step(0, 'sms', engineer)];
  await world.api.post('/escalation-policies', { name: 'High', priorities: ['high'], steps });
  await causeAt(world, null).raise();
  await (await world.expectSms({ to: engineer.phone })).reply("Sorry, can't");
  await world.expectSms({ text: /Others are being told now/ });
  await world.expectEmail({ to: DISPATCHER, subject: /Pump fault/ });

  await setDefaultPolicy(world, steps);
  await causeAt(world, null, { name: 'Frost' }).raise();
  await (await world.expectSms({ text: /Frost/ })).reply('Nein');
  await world.expectSms({ text: /There is nobody else to tell/ });
});
