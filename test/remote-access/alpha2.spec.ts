import { deviceFaults, SimulatedAlpha2 } from '../../libs/simulator/devices';
import { eventually, newWorld } from '../world';
import { addLinkedSite, answered, bridgeClient, expectActiveAlarms, expectCommand, onCable, onGateway } from './linked';

const WELL = { name: 'North well', kind: 'alpha2' };
const PROFILE = {
  pollSeconds: 600,
  points: [
    { field: 'level', source: 'CW5', scale: 0.1, unit: 'm' },
    { field: 'pump', source: 'O1', type: 'state', states: ['stopped', 'running'] },
  ],
  alarms: [{ name: 'Level high', type: 'above', field: 'level', limit: 4 }],
  commands: [{ name: 'Pump', type: 'bit', target: 'O1' }],
};

test('an α2 on a cable is polled through split frames, noise and damage, and raises the alarms of its profile', async () => {
  const world = await newWorld({ modem: false });
  const controller = new SimulatedAlpha2(world.clock, { station: 4 });
  controller.set({ CW5: 33 });
  controller.addFault(deviceFaults.wrongChecksum(), { times: 1 });
  controller.addFault(deviceFaults.noise());
  controller.addFault(deviceFaults.splitAtEveryByte());
  const { line } = await onCable(world, controller);
  const site = await addLinkedSite(world, WELL, { line, device: { station: 4 } }, PROFILE);
  await site.expectReading('level', { value: 3.3 });
  await site.expectReading('pump', { value: 'stopped' });

  controller.set({ CW5: 47 });
  await world.advance({ minutes: 10 });
  await expectActiveAlarms(world, ['Level high']);
  controller.set({ CW5: 12 });
  expect(await site.poll()).toMatchObject({ ...answered, polledEverySeconds: 600 });
  await expectActiveAlarms(world, []);

  const { items } = await world.api.get(`${site.path}/link/frames`);
  expect(new Set(items.map(({ kind }: { kind: string }) => kind))).toEqual(
    new Set(['sent', 'received', 'noise', 'corrupt']),
  );
  expect((await world.api.get(`${site.path}/link/frames?after=${items.at(-1)!.number}`)).items).toEqual([]);

  // A word that the program has made a time switch spoils its own reading, and no other.
  controller.set({ TS5: { mode: 'monthly', day: 1, hour: 0, minute: 0, on: true }, O1: true });
  expect(await site.poll()).toMatchObject(answered);
  await site.expectReading('pump', { value: 'running' });
  await site.expectReading('level', { value: null });
});

test('a few refused points among many are unreadable, and cost only a few more requests', async () => {
  const world = await newWorld({ modem: false });
  const controller = new SimulatedAlpha2(world.clock);
  const words = Array.from({ length: 100 }, (_, index) => index + 1);
  controller.set(Object.fromEntries(words.map((word) => [`CW${word}`, word])));
  for (const name of ['CW1', 'CW90']) controller.refused.add(name);
  let requests = 0;
  controller.addFault(({ chunks }) => (requests++, chunks));
  const points = words.map((word) => ({ field: `word${word}`, source: `CW${word}` }));
  const link = { line: (await onGateway(world, controller)).line, pollSeconds: 3600 };
  const site = await addLinkedSite(world, WELL, link, { points });
  await site.expectLink(answered);

  const { items } = await world.api.get(`${site.path}/values`);
  expect(items.map(({ value }: { value: unknown }) => value)).toEqual(
    words.map((word) => (word === 1 || word === 90 ? null : word)),
  );
  expect(requests).toBeLessThan(30);
  await expectActiveAlarms(world, []);
});

test('a write that is requested twice with one Idempotency-Key is made once', async () => {
  const world = await newWorld({ modem: false });
  const controller = new SimulatedAlpha2(world.clock);
  const site = await addLinkedSite(world, WELL, { line: (await onGateway(world, controller)).line }, PROFILE);
  const client = world.api.with({ ...world.api.headers, 'Idempotency-Key': 'once' });
  const write = () => client.post(`${site.path}/alpha2/write`, { values: [{ device: 'O1', value: true }] });

  await expectCommand(world, write(), 'confirmed');
  await expectCommand(world, write(), 'confirmed');
  expect(controller.writes).toEqual(['O1']);
});

test('writes, RUN and STOP are commands that leave at most once', async () => {
  const world = await newWorld({ modem: false });
  const controller = new SimulatedAlpha2(world.clock);
  const { line } = await onGateway(world, controller);
  const site = await addLinkedSite(world, WELL, { line }, PROFILE);
  const operator = await world.as('operator');

  await expectCommand(
    world,
    operator.post('/commands', { siteId: site.id, steps: [{ command: 'Pump', value: true }] }),
    'confirmed',
  );
  await site.expectReading('pump', { value: 'running' });
  expect(await operator.refusal('POST', `${site.path}/alpha2/stop`)).toMatchObject({ status: 403 });
  expect(await operator.refusal('POST', '/commands', { siteId: site.id, steps: ['O1=OFF'] })).toMatchObject({
    status: 403,
  });
  expect((await site.refusal('write', { values: [{ device: 'AI1', value: 1 }] })).detail).toMatch(/can only be read/);

  const weekly = { mode: 'weekly', weeks: [1], days: ['mon', 'wed'], hour: 10, minute: 0, on: true };
  controller.set({ TS2: { mode: 'monthly', day: 1, hour: 0, minute: 0, on: false } });
  const values = [
    { device: 'TS2', value: weekly },
    { device: 'CW3', value: -15 },
  ];
  await expectCommand(world, site.ask('write', { values }), 'confirmed');
  expect(await operator.post(`${site.path}/alpha2/read`, { devices: ['TS2', 'CW3'] })).toEqual({
    values: { TS2: weekly, CW3: -15 },
  });
  await expectCommand(world, site.ask('stop'), 'confirmed');
  controller.programFaulty = true;
  await expectCommand(world, site.ask('run'), 'rejected');

  await site.poll();
  controller.addFault(deviceFaults.dropLink(5), { times: 1 });
  const lost = await expectCommand(
    world,
    world.api.post('/commands', { siteId: site.id, steps: ['O2=ON'] }),
    'unknown',
  );
  expect(lost.problem).toMatch(/unknown/);
  await world.advance({ minutes: 1 });
  await site.expectSession('open');
  expect(controller.writes).toEqual(['O1', 'TS2', 'CW3', 'STOP', 'O2']);
  await world.expectItem('/audit', { action: 'Switch an α2 to STOP', target: `${site.path}/alpha2/stop` });
});

test("the clock is set in the site's zone, with the trim that the site keeps", async () => {
  const world = await newWorld({ modem: false, now: new Date('2027-07-01T10:00:00Z') });
  const controller = new SimulatedAlpha2(world.clock);
  controller.display = ['PUMP 1   RUN', '', '', ''];
  const { line } = await onGateway(world, controller);
  const site = await addLinkedSite(world, { ...WELL, timeZone: 'Asia/Yekaterinburg' }, { line });

  expect((await site.refusal('set-clock')).detail).toMatch(/trim/);
  await site.ask('set-clock', { trim: -8, time: '2004-05-30T10:11' });
  await site.ask('set-clock');
  expect(controller.clockSetting).toMatchObject({ trim: -8, time: { year: 2027, month: 7, day: 1, hour: 15 } });
  expect((await site.ask('read-display')).rows[0]).toBe('PUMP 1   RUN');
  expect((await site.ask('read-clock')).hex).toMatch(/^20 /);
});

test('a bridge carries bytes untouched for one client, pauses polling, and ends in time', async () => {
  const world = await newWorld({ modem: false });
  const controller = new SimulatedAlpha2(world.clock);
  const { line } = await onCable(world, controller);
  const site = await addLinkedSite(world, WELL, { line, pollSeconds: 30 });
  await site.expectLink(answered);
  const operator = await world.as('operator');
  expect(await operator.refusal('POST', `${site.path}/link/bridge`)).toMatchObject({ status: 403 });

  const bridge = await world.api.post(`${site.path}/link/bridge`, { minutes: 5 });
  expect(bridge.host).toBe('127.0.0.1');
  const before = controller.bytesOnWire;
  const client = await bridgeClient(world, bridge.port);
  await (
    await bridgeClient(world, bridge.port)
  ).closed;
  client.socket.write(Buffer.from('0203400005', 'hex'));
  await eventually(() => expect(client.received.toString('hex')).toBe('0203400006'));
  const command = await site.ask('stop');
  await world.advance({ minutes: 2 });
  expect((await site.refusal('read-display')).detail).toMatch(/bridge is open/);
  expect(controller.bytesOnWire - before).toBe(10);

  await world.advance({ minutes: 3 });
  await client.closed;
  await site.expectSession('open');
  await world.advance({ seconds: 5 });
  await expectCommand(world, command, 'confirmed');
  const ending = await world.expectItem('/audit', { action: 'End a bridge' });
  expect(ending.details).toEqual({ reason: 'Its time was up.', bytesToSite: 5, bytesFromSite: 5 });
  await world.expectItem('/audit', { action: 'Connect to a bridge' });
  await expectActiveAlarms(world, []);
});
