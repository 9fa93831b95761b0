import { SECOND } from '../../libs/time';
import type { RunningServer } from '../../src/application';
import { AutomationConsumer } from '../../src/automation/automation.consumer';
import { IntegrationsConsumer } from '../../src/integrations/integrations.consumer';
import { MailGatewayConsumer } from '../../src/mail-gateway/mail-gateway.consumer';
import { Database } from '../../src/platform/database/database';
import type { EventConsumer } from '../../src/platform/events/event';
import { Jobs } from '../../src/platform/jobs/jobs';
import { openReceiver } from '../integrations/receiver';
import { addStation, FAULT, status } from '../telemetry/station';
import { DISPATCHER, eventually, type Json, newWorld, OUR_NUMBER, type World } from '../world';

const CONSUMERS = {
  automation: AutomationConsumer,
  integrations: IntegrationsConsumer,
  'mail-gateway': MailGatewayConsumer,
};
type Name = keyof typeof CONSUMERS;
const NAMES = Object.keys(CONSUMERS) as Name[];
const ARCHIVE = 'archive@example.org';

type Fault = (database: Database) => Promise<unknown>;
const forEver = () => new Promise(() => undefined);
const lockSites: Fault = (database) => database.rows('SELECT FROM sites FOR NO KEY UPDATE');
const FAULTS: Record<string, Fault> = {
  throws: () => Promise.reject(new Error('A bug')),
  hangs: forEver,
  "hangs with a site's row locked": (database) => lockSites(database).then(forEver),
  'hangs inside a statement': (database) => lockSites(database).then(() => database.rows('SELECT pg_sleep(600)')),
};

/** A world in which every consumer takes every event, and notes in its own transaction which it has handled. */
async function setUp() {
  const world = await newWorld();
  world.allowLoggedError(/^Job (automation|integrations|mail-gateway):.* failed/);
  await world.sql('CREATE TABLE handled (consumer text, event text)');
  const site = await addStation(world, [{ name: 'Pump fault', type: 'screen', screen: 'fault' }]);
  const published: [Name, string][] = [];
  const state = { broken: undefined as Name | undefined, fault: forEver as Fault, failures: 0 };

  const watch = (server: RunningServer, { sound = false } = {}) => {
    const database = server.get(Database);
    for (const name of NAMES) {
      for (const subscription of server.get<EventConsumer>(CONSUMERS[name]).subscriptions) {
        const handle = subscription.handle.bind(subscription);
        const keyOf = ({ id, alarm, kind, at }: Json) => JSON.stringify([subscription.type, id ?? alarm?.id, kind, at]);
        subscription.wants = (event) => published.push([name, keyOf(event as Json)]) > 0;
        subscription.handle = async (events) => {
          await handle(events);
          const keys = (events as Json[]).map(keyOf);
          await database.rows('INSERT INTO handled SELECT $1, unnest($2::text[])', [name, keys]);
          // After the real work, which must then be undone.
          if (state.broken !== name || sound) return;
          state.failures++;
          await state.fault(database);
        };
      }
    }
  };
  watch(world.server);

  const handledBy = async (name: Name) =>
    (await world.sql('SELECT event FROM handled WHERE consumer = $1', [name])).map(({ event }) => event).sort();
  const expectEachHandledOnce = async (name: Name) => {
    const events = published.filter(([consumer]) => consumer === name).map(([, event]) => event);
    expect(events).not.toEqual([]);
    expect(await handledBy(name)).toEqual(events.sort());
  };
  // `site.sends` would wait for the lane that is stuck.
  const send = (text: string) => world.network.sendText(site.phone, OUR_NUMBER, text);
  return { world, site, state, watch, send, handledBy, expectEachHandledOnce };
}

/** Moves the clock past one time limit after another, until the check holds. */
function afterTimeLimits(world: World, check: () => unknown) {
  return eventually(async () => {
    try {
      await eventually(check, 200);
    } catch (error) {
      await world.jump(11 * SECOND);
      throw error;
    }
  });
}

const mailsTo = (world: World, address: string, words: RegExp) =>
  world.mailbox.mails.filter(({ to, subject, text }) => to === address && words.test(subject + text));

const stuckAlarms = async (world: World) =>
  (await world.api.items('/alarms')).filter(({ key, active }) => active && key.startsWith('job:'));

describe.each(NAMES)('the consumer %s', (name) => {
  it.each(Object.entries(FAULTS))('delays only itself, and raises an alarm, when it %s', async (_, fault) => {
    const { world, site, state, send, handledBy, expectEachHandledOnce } = await setUp();
    const receiver = await openReceiver(world);
    await world.api.post('/webhooks', { name: 'Historian', url: receiver.url, events: ['message.received'] });
    await world.api.post('/mail-gateway/forwarding-rules', { name: 'Archive', siteId: site.id, recipients: [ARCHIVE] });
    const expectEffects = (of: Name[]) => {
      expect(receiver.requests).toHaveLength(of.includes('integrations') ? 2 : 0);
      expect(mailsTo(world, ARCHIVE, /North well/)).toHaveLength(of.includes('mail-gateway') ? 2 : 0);
    };

    Object.assign(state, { broken: name, fault });
    send(FAULT);
    await world.expectEmail({ to: DISPATCHER, subject: /Pump fault/ });
    await eventually(() => expect(state.failures).toBeGreaterThan(0));
    // The same site again, whose row the consumer may hold by now.
    send('FLOODED');
    const others = NAMES.filter((other) => other !== name);
    await afterTimeLimits(world, async () => {
      expect(mailsTo(world, DISPATCHER, /FLOODED/)).not.toEqual([]);
      expect(mailsTo(world, DISPATCHER, new RegExp(`cannot finish a task \\(${name}:`))).not.toEqual([]);
      for (const other of others) await expectEachHandledOnce(other);
      expectEffects(others);
    });
    expect(await handledBy(name)).toEqual([]);

    state.broken = undefined;
    await afterTimeLimits(world, async () => {
      expect(await stuckAlarms(world)).toEqual([]);
      await expectEachHandledOnce(name);
    });
    await world.settle();
    for (const each of NAMES) await expectEachHandledOnce(each);
    await eventually(() => expectEffects(NAMES));
  });
});

describe('with two servers', () => {
  /** When a time limit has ended a transaction on `from`, lets `to` take its jobs before `from` can react. */
  function handOverAfterTimeLimit(from: RunningServer, to: () => RunningServer, hasTakenOver: () => () => unknown) {
    const database = from.get(Database);
    const withTimeLimit = database.withTimeLimit.bind(database);
    database.withTimeLimit = (...given) => {
      const check = hasTakenOver();
      return withTimeLimit(...given).catch(async (error: unknown) => {
        await database.detached(async () => {
          await to().get(Jobs).tick();
          await eventually(check, 3000).catch(() => undefined);
        });
        throw error;
      });
    };
  }

  it('raises the alarm even if the servers keep taking a batch that hangs from each other', async () => {
    const { world, state, watch, send } = await setUp();
    const { server: second } = await world.addServer();
    watch(second);
    const failsAgain =
      (before = state.failures) =>
      () =>
        expect(state.failures).toBeGreaterThan(before + 1);
    handOverAfterTimeLimit(world.server, () => second, failsAgain);
    handOverAfterTimeLimit(second, () => world.server, failsAgain);
    state.broken = 'integrations';
    send(status(1));
    for (let round = 0; round < 6 && (await stuckAlarms(world)).length === 0; round++) {
      await eventually(() => expect(state.failures).toBeGreaterThan(round));
      await world.jump(11 * SECOND);
    }
    await eventually(async () => expect(await stuckAlarms(world)).not.toEqual([]), 5000);
    state.broken = undefined;
    await afterTimeLimits(world, async () => expect(await stuckAlarms(world)).toEqual([]));
  });

  it('leaves no alarm behind when the other server finishes an event that hung', async () => {
    const { world, state, watch, send, expectEachHandledOnce } = await setUp();
    let takeOver = world.server;
    handOverAfterTimeLimit(
      world.server,
      () => takeOver,
      () => () => expectEachHandledOnce('mail-gateway'),
    );
    state.broken = 'mail-gateway';
    send(status(1));
    await eventually(() => expect(state.failures).toBe(1));
    const { server: second } = await world.addServer();
    watch(second, { sound: true });
    takeOver = second;
    await world.jump(11 * SECOND);
    await eventually(() => expect(world.log.some(({ msg }) => /did not finish/.test(msg))).toBe(true));
    await world.advance({ seconds: 5 });
    expect(await stuckAlarms(world)).toEqual([]);
    await expectEachHandledOnce('mail-gateway');
  });
});

it('counts a batch once in the metrics, although its first commit fails', async () => {
  const { world, send } = await setUp();
  world.allowLoggedError(/A failed commit/);
  // A sequence is not rolled back, so only the first attempt fails. By then its events have been published.
  await world.sql('CREATE SEQUENCE attempts');
  await world.sql(`CREATE FUNCTION fail_once() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN IF nextval('attempts') = 1 THEN RAISE 'A failed commit'; END IF; RETURN NULL; END $$`);
  await world.sql(`CREATE CONSTRAINT TRIGGER fail_once AFTER INSERT ON alarms INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION fail_once()`);
  send(FAULT);
  await afterTimeLimits(world, () => expect(mailsTo(world, DISPATCHER, /Pump fault/)).not.toEqual([]));
  await world.settle();

  expect(await world.sql('SELECT last_value FROM attempts')).toEqual([{ last_value: 2 }]);
  const [{ count: readings }] = await world.sql('SELECT count(*) FROM readings');
  const { body } = await world.api.call('GET', '/metrics');
  for (const [metric, count] of Object.entries({ messages_received: 1, alarms_raised: 1, readings }))
    expect(body).toContain(`\nsitewire_${metric}_total ${count}\n`);
});
