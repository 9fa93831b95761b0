import { IntegrationsConsumer } from '../../src/integrations/integrations.consumer';
import { Webhook } from '../../src/integrations/webhooks/webhook.entity';
import { Coordination } from '../../src/platform/database/coordination';
import { Database } from '../../src/platform/database/database';
import { addStation, FAULT, status } from '../telemetry/station';
import { eventually, newWorld, type World } from '../world';
import { openReceiver } from './receiver';

const CONSUMER_LANES = ['integrations-events', 'mail-gateway-events'];

/** Notes the kind of every job that is added for the two consumers. */
async function watchJobs(world: World) {
  await world.sql('CREATE TABLE added_jobs (kind text, lane text)');
  await world.sql(`CREATE FUNCTION note_job() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN INSERT INTO added_jobs VALUES (NEW.kind, NEW.lane); RETURN NULL; END $$`);
  await world.sql('CREATE TRIGGER note_job AFTER INSERT ON jobs FOR EACH ROW EXECUTE FUNCTION note_job()');
  return async () =>
    (await world.sql('DELETE FROM added_jobs WHERE lane = ANY($1) RETURNING kind', [CONSUMER_LANES])).map(
      ({ kind }) => kind,
    );
}

it('queues no job for an event that nobody wants, and misses none just after somebody does', async () => {
  const world = await newWorld();
  const site = await addStation(world);
  const takeJobs = await watchJobs(world);
  await site.sends(status(1));
  expect(await takeJobs()).toEqual([]);

  // The server that saves a setting must not depend on the announcement, which may come late.
  const coordination = world.service(Coordination) as unknown as { tell(subject: string): void };
  const tell = coordination.tell.bind(coordination);
  coordination.tell = (subject) =>
    void (['webhooks', 'preferences', 'forwarding_rules'].includes(subject) || tell(subject));
  const receiver = await openReceiver(world);
  await world.api.post('/webhooks', { name: 'Historian', url: receiver.url, events: ['message.received'] });
  await site.sends(status(2));
  await receiver.expect('message.received');

  await world.api.patch('/mqtt', { url: `mqtt://127.0.0.1:${receiver.port}`, enabled: true });
  await site.sends(status(3));
  expect((await world.api.get('/mqtt')).queued).toBe(4);

  const rule = { name: 'Well', siteId: site.id, recipients: ['duty@example.org'] };
  await world.api.post('/mail-gateway/forwarding-rules', rule);
  await site.sends(status(4));
  await world.expectEmail({ to: 'duty@example.org' });
});

it('gives receivers the documented fields in order, with the time of the event however long it has waited', async () => {
  const world = await newWorld();
  const receiver = await openReceiver(world);
  const events = (await world.api.get('/webhook-events')).items.map(({ type }: { type: string }) => type);
  await world.api.post('/webhooks', { name: 'Historian', url: receiver.url, events });
  const site = await addStation(world, [{ name: 'Pump fault', type: 'screen', screen: 'fault' }]);
  await world.sql(`CREATE FUNCTION delay_job() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN NEW.run_at = NEW.planned_at + interval '1 minute'; RETURN NEW; END $$`);
  await world.sql(`CREATE TRIGGER delay_job BEFORE INSERT ON jobs FOR EACH ROW
    WHEN (NEW.lane = 'integrations-events') EXECUTE FUNCTION delay_job()`);
  await site.sends(FAULT);
  await world.api.post('/commands', { siteId: site.id, steps: ['PUMP ON'] });
  await world.expectSms({ to: site.phone });
  await world.settle();
  const latest = world.clock.now().getTime();
  expect(receiver.requests).toEqual([]);
  await world.advance({ minutes: 1 });

  const alarm = await world.expectAlarm({ name: 'Pump fault' });
  const message = 'id direction from to siteId siteName text state meaning problem at';
  for (const [type, fields] of Object.entries({
    'alarm.raised': `${Object.keys(alarm).join(' ')} change actor`,
    'readings.recorded': 'siteId siteName at values',
    'message.received': message,
    'message.changed': message,
    'command.changed': 'id siteId summary state problem origin requestedBy createdAt',
  })) {
    const { json } = await receiver.expect(type);
    expect(Object.keys(json)).toEqual(['type', 'timestamp', 'data']);
    expect(Object.keys(json.data).join(' ')).toBe(fields);
    expect(Date.parse(json.timestamp)).toBeLessThanOrEqual(latest);
  }
});

it('queues a batch in order, with as many statements as a single event', async () => {
  const world = await newWorld({ modem: false });
  const receiver = await openReceiver(world);
  for (const name of ['A', 'B'])
    await world.api.post('/webhooks', { name, url: `${receiver.url}${name}`, events: ['readings.recorded'] });
  await world.api.patch('/mqtt', { url: `mqtt://127.0.0.1:${receiver.port}`, enabled: true });
  const database = world.service(Database);
  const { subscriptions } = world.service(IntegrationsConsumer);
  const statementsFor = (siteIds: number[]) =>
    database.transaction(async () => {
      const runner = database.repository(Webhook).manager.queryRunner!;
      const query = jest.spyOn(runner, 'query');
      const [at, values] = [world.clock.now(), [{ field: 'level', value: 1, unit: null, problem: null, late: false }]];
      const events = siteIds.map((siteId) => ({ siteId, siteName: 'Well', at, values, publishedAt: at }));
      await subscriptions.find(({ type }) => type === 'readings.recorded')!.handle(events);
      return query.mock.calls.length;
    });

  const siteIds = Array.from({ length: 30 }, (_, index) => index + 1);
  expect(await statementsFor(siteIds.slice(0, 1))).toBe(await statementsFor(siteIds.slice(1)));
  await eventually(() => {
    const sent = receiver.requests.filter(({ url }) => url.endsWith('B'));
    expect(sent.map(({ json }) => json.data.siteId)).toEqual(siteIds);
  });
  const queued = await world.sql('SELECT topic FROM mqtt_queue ORDER BY id');
  expect(queued.map(({ topic }) => topic)).toEqual(siteIds.map((id) => `sites/${id}/readings/level`));
});
