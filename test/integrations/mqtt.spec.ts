import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import Aedes from 'aedes';
import { addStation, FAULT, minutesAgo, status } from '../telemetry/station';
import { eventually, newWorld, type World } from '../world';

async function openBroker(world: World) {
  const aedes = new Aedes();
  const sockets = new Set<Socket>();
  const server = createServer((socket) =>
    broker.isAway ? socket.destroy() : (sockets.add(socket), aedes.handle(socket)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  world.atEnd(() => (server.close(), aedes.close()));
  const broker = {
    url: `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`,
    isAway: false,
    /** Takes publications without acknowledging them. */
    swallows: false,
    swallowed: 0,
    published: [] as { topic: string; payload: string; retain: boolean; qos: number }[],
    on: (topic: string) => broker.published.filter((one) => one.topic === topic),
    goAway() {
      broker.isAway = true;
      for (const socket of sockets) socket.destroy();
    },
  };
  aedes.authenticate = (_, user, password, done) =>
    done(null, user === 'scada' && password?.toString() === 'broker-word');
  aedes.authorizePublish = (_, { topic, payload, retain, qos }, done) => {
    if (broker.swallows && topic.includes('/sites/')) return void broker.swallowed++;
    broker.published.push({ topic, payload: payload.toString(), retain, qos });
    done(null);
  };
  return broker;
}

const expectMqtt = (world: World, wanted: object) =>
  eventually(async () => expect(await world.api.get('/mqtt')).toMatchObject(wanted));

it('publishes once among two servers, and loses nothing to a restart or an outage', async () => {
  const world = await newWorld();
  const broker = await openBroker(world);
  const site = await addStation(world, [{ name: 'Pump fault', type: 'screen', screen: 'fault' }]);
  const levels = () =>
    broker
      .on(`works/sites/${site.id}/readings/level`)
      .map(({ payload, retain }) => [JSON.parse(payload).value, retain]);
  await site.sends(status(1), minutesAgo(world, 30));
  await expectMqtt(world, { state: 'off', queued: 0 });

  await world.api.patch('/mqtt', { url: broker.url, username: 'scada', password: 'wrong', topicPrefix: 'works' });
  expect((await world.api.post('/mqtt/test')).problem).toMatch(/Not authorized/);
  expect(JSON.stringify(await world.api.patch('/mqtt', { password: 'broker-word', enabled: true }))).not.toContain(
    'broker-word',
  );
  const elsewhere = { url: broker.url.replace('127.0.0.1', 'localhost') };
  expect((await world.api.refusal('PATCH', '/mqtt', elsewhere)).detail).toMatch(/password: must be entered again/);
  expect((await world.api.post('/mqtt/test')).ok).toBe(true);
  await expectMqtt(world, { state: 'connected' });
  await world.addServer();
  await site.sends(status(2));
  await site.sends(status(1.5), minutesAgo(world, 10));
  await eventually(() =>
    expect(levels()).toEqual([
      [2, true],
      [1.5, false],
    ]),
  );
  await expectMqtt(world, { queued: 0 });

  broker.swallows = true;
  await site.sends(status(3));
  await eventually(() => expect(broker.swallowed).toBeGreaterThan(0));
  broker.goAway();
  await world.restart();
  await site.sends(FAULT);
  await expectMqtt(world, { state: 'failing' });
  await world.advance({ minutes: 6 });
  const { id } = await world.expectAlarm({ key: 'mqtt:broker' });

  broker.isAway = broker.swallows = false;
  await world.advance({ seconds: 30 });
  await world.expectAlarm({ id, active: false });
  await expectMqtt(world, { state: 'connected', queued: 0, dropped: 0 });
  expect(levels().map(([value]) => value)).toEqual([2, 1.5, 3, 3.2]);
  const alarms = broker.on(`works/sites/${site.id}/alarms`);
  expect(alarms.map(({ payload, qos }) => [JSON.parse(payload).type, qos])).toEqual([['alarm.raised', 1]]);

  await world.api.patch('/mqtt', { enabled: false });
  await eventually(() => expect(broker.on('works/status').at(-1)?.payload).toBe('offline'));
});

it('drops the oldest readings, and no alarm, when the broker stays away', async () => {
  const world = await newWorld({ modem: false });
  const broker = await openBroker(world);
  broker.goAway();
  await world.sql(`INSERT INTO mqtt_queue SELECT n, 't', '{}', false, n = 1 FROM generate_series(1, 100005) n`);
  await world.api.patch('/mqtt', { url: broker.url, enabled: true });
  await expectMqtt(world, { state: 'failing' });
  await world.advance({ minutes: 1 });
  await expectMqtt(world, { state: 'failing', queued: 100_000, dropped: 5 });
  expect(await world.sql('SELECT id FROM mqtt_queue ORDER BY id LIMIT 2')).toEqual([{ id: 1 }, { id: 7 }]);
});
