import { AlarmsService } from '../../src/alarms/alarms.service';
import { Escalator } from '../../src/escalation/steps/escalator';
import { Database } from '../../src/platform/database/database';
import { Jobs } from '../../src/platform/jobs/jobs';
import { causeAt, stateOf, timelineOf } from '../alarms/causes';
import { newWorld, type World } from '../world';
import { addContact, codeIn, headings, setDefaultPolicy, step, tokenIn } from './people';

const LANE = 'escalation-events';

/** Commits changes together, with their events in a lane that nobody works on. Gives the way to release them. */
async function holdingEvents(world: World, change: (alarms: AlarmsService) => Promise<unknown>) {
  await world.service(Database).transaction(async () => {
    await change(world.service(AlarmsService));
    await world.sql(`UPDATE jobs SET lane = 'held', run_at = 'infinity' WHERE lane = $1`, [LANE]);
  });
  const held = (await world.sql(`SELECT id FROM jobs WHERE lane = 'held' ORDER BY id`)).map(({ id }) => id as number);
  return async (...places: number[]) => {
    const ids = places.length > 0 ? places.map((place) => held[place]) : held;
    await world.sql(`UPDATE jobs SET lane = $1, run_at = 'epoch' WHERE id = ANY($2)`, [LANE, ids]);
    await world.service(Jobs).tick();
    await world.settle();
  };
}

/** The first step mails the administrator, and the second a supervisor after ten minutes. */
async function twoSteps() {
  const world = await newWorld({ modem: false });
  const second = await addContact(world, 'Supervisor');
  await setDefaultPolicy(world, [step(0, 'email', { id: 1 }), step(10, 'email', second)]);
  const fault = causeAt(world, null);
  return { world, second, fault, cause: fault.occurrence };
}

it.each([
  ['in one batch', [[0, 1]]],
  ['in the wrong order', [[1], [0]]],
])('tells once of a fault that came and went, with its events %s', async (_, batches) => {
  const { world, cause } = await twoSteps();
  const release = await holdingEvents(world, async (alarms) => (await alarms.raise(cause), alarms.clear(cause)));
  for (const places of batches) await release(...places);
  await world.advance({ minutes: 30 }, { minutes: 10 });
  expect(await headings(world)).toEqual(['Alarm (high)', 'Cleared']);
});

it('does not say "cleared" of a fault that is back already', async () => {
  const { world, second, fault, cause } = await twoSteps();
  await fault.raise();
  const release = await holdingEvents(world, async (alarms) => (await alarms.clear(cause), alarms.raise(cause)));
  await release(0);
  await release(1);
  expect(await headings(world)).toEqual(['Alarm (high)']);
  await world.advance({ minutes: 10 });
  await world.expectEmail({ to: second.email });
});

it.each([
  ['in order', [0, 1], ['Alarm (high, since acknowledged)', 'Acknowledged']],
  ['in the wrong order', [1, 0], []],
])('does not escalate an alarm that was acknowledged before its events came %s', async (_, places, told) => {
  const { world, cause } = await twoSteps();
  const release = await holdingEvents(world, async (alarms) => {
    await alarms.acknowledge((await alarms.raise(cause)).id, { actor: 'Operator' });
  });
  for (const place of places) await release(place);
  await world.advance({ minutes: 30 }, { minutes: 10 });
  expect(await headings(world)).toEqual(told);
  await world.expectAlarm({ state: 'acknowledged', unansweredAt: null });
});

it('runs a step once that falls due between a change and its event', async () => {
  const { world, second, fault, cause } = await twoSteps();
  await fault.raise();
  await fault.clear();
  await headings(world);
  const release = await holdingEvents(world, (alarms) => alarms.raise(cause));
  await world.advance({ minutes: 10 });
  await world.expectNoEmail();
  await release();
  await world.expectEmail({ to: second.email });
  expect(await headings(world)).toEqual(['Alarm (high)']);
  await world.advance({ minutes: 10 });
  expect((await world.expectAlarm()).unansweredAt).not.toBeNull();
});

it('neither tells nor marks as unanswered an alarm that has moved on since its event', async () => {
  const { world, fault, cause } = await twoSteps();
  const id = await fault.raise({ ends: 'by-hand' });
  await world.advance({ minutes: 15 }, { minutes: 5 });
  await headings(world);
  const release = await holdingEvents(world, async (alarms) => {
    await alarms.raise({ ...cause, ends: 'by-hand' });
    await alarms.acknowledge(id, { actor: 'Operator' });
  });
  await world.advance({ minutes: 30 });
  await release(0);
  await world.expectAlarm({ id, unansweredAt: null });
  await release(1);
  expect(await headings(world)).toEqual(['Acknowledged', 'Acknowledged']);
  expect(await timelineOf(world, id)).not.toContainEqual(expect.stringMatching(/^unanswered/));
});

it.each(['link', 'code'])('takes the %s of a fault that came back unseen, while its events wait', async (how) => {
  const world = await newWorld();
  const engineer = await addContact(world, 'Duty engineer');
  await setDefaultPolicy(world, [step(0, how === 'link' ? 'email' : 'sms', engineer)]);
  const fault = causeAt(world, null);
  const id = await fault.raise();
  const release = await holdingEvents(world, async (alarms) => {
    await alarms.clear(fault.occurrence);
    await alarms.raise(fault.occurrence);
  });
  if (how === 'link') await world.api.post('/acknowledgements', { token: tokenIn(await world.expectEmail()) });
  else {
    const page = await world.expectSms();
    await page.reply(codeIn(page));
    await world.expectSms({ text: /You have acknowledged/ });
  }
  await release();
  expect(await stateOf(world, id)).toBe('acknowledged');
  await world.expectNoEmail();
});

it('refuses the link of an earlier round whose end was told, while the event of the new round waits', async () => {
  const { world, fault, cause } = await twoSteps();
  const id = await fault.raise();
  const token = tokenIn(await world.expectEmail());
  await fault.clear();
  await holdingEvents(world, (alarms) => alarms.raise(cause));
  await world.api.post('/acknowledgements', { token });
  expect(await stateOf(world, id)).toBe('unacknowledged');
});

it('turns to SMS for a stuck mail whose fault came back unseen, while its events wait', async () => {
  const world = await newWorld();
  await world.api.patch('/contacts/1', { phone: world.newNumber() });
  world.mailbox.mood = 'refuse';
  const fault = causeAt(world, null);
  await fault.raise();
  await holdingEvents(world, async (alarms) => (await alarms.clear(fault.occurrence), alarms.raise(fault.occurrence)));
  await world.advance({ seconds: 70 }, { seconds: 10 });
  expect(world.takeSms().filter(({ text }) => text.includes('Pump fault'))).toHaveLength(1);
});

it('mails the other alarms while the escalation of one always fails, and that one when it can', async () => {
  const { world } = await twoSteps();
  world.allowLoggedError(/Poisoned/);
  await world.sql(`CREATE FUNCTION poison() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'Poisoned'; END $$`);
  await world.sql(`CREATE TRIGGER poison BEFORE INSERT ON mails FOR EACH ROW
    WHEN (NEW.subject LIKE '%Fire') EXECUTE FUNCTION poison()`);
  const release = await holdingEvents(world, async (alarms) => {
    for (const name of ['Door', 'Fire', 'Frost']) await alarms.raise(causeAt(world, null, { name }).occurrence);
  });
  await release();
  await world.advance({ seconds: 30 }, { seconds: 10 });
  for (const subject of [/Door/, /Frost/, /cannot finish a task \(escalation/]) await world.expectEmail({ subject });
  await world.expectNoEmail();

  await world.sql('DROP FUNCTION poison CASCADE');
  await world.advance({ minutes: 2 });
  await world.expectEmail({ subject: /Fire/ });
});

it('needs few statements for a lone alarm, and no more for fifty held alarms than for five', async () => {
  const { world } = await twoSteps();
  const database = world.service(Database);
  const escalator = world.service(Escalator);
  const followChanges = escalator.followChanges.bind(escalator);
  const counts: number[] = [];
  jest.spyOn(escalator, 'followChanges').mockImplementation(async (changes) => {
    const query = jest.spyOn(database.repository('alarms').manager.queryRunner!, 'query');
    await followChanges(changes);
    counts.push(query.mock.calls.length);
  });
  for (const [batch, size] of [1, 20, 5, 50].entries()) {
    await database.transaction(async () => {
      for (let n = 0; n < size; n++) {
        await world.service(AlarmsService).raise(causeAt(world, null, { name: `Fault ${batch}.${n}` }).occurrence);
      }
    });
    await world.settle();
  }
  const [lone, , five, fifty] = counts;
  expect(lone).toBeLessThanOrEqual(10);
  expect(Math.max(five!, fifty!)).toBeLessThanOrEqual(7);
});
