import { deviceFaults, SimulatedDconLine } from '../../libs/simulator/devices';
import { eventually, newWorld } from '../world';
import { addLinkedSite, answered, expectActiveAlarms, expectCommand, onCable } from './linked';

const VALVE = { name: 'Valve 4', kind: 'nl232ac' };

test('inputs, a trip, a reset and an overflow are alarms, and an ignored write is not done', async () => {
  const world = await newWorld({ modem: false });
  const bus = new SimulatedDconLine(world.clock, { lineEnd: 'crlf' });
  const module = bus.addModule(4, { checksum: true });
  module.buffering = true;
  bus.addFault(deviceFaults.wrongChecksum(), { times: 1 });
  bus.addFault(deviceFaults.splitAtEveryByte());
  const line = { ...(await onCable(world, bus)).line, timeoutMs: 3000 };
  const profile = {
    inputs: [{ input: 2, name: 'Door open', alarmWhen: 'off' }],
    points: [{ field: 'scale', source: 'BUFFER', type: 'text' }],
  };
  const site = await addLinkedSite(
    world,
    VALVE,
    { line, device: { address: 4, checksum: true, lineEnd: 'crlf' } },
    profile,
  );
  await site.expectReading('DI1', { value: 'on' });
  await expectActiveAlarms(world, []);

  module.inputs = [true, false, true];
  module.receiveFromDevice('V+56.3\r');
  await site.poll();
  await site.expectReading('scale', { value: 'V+56.3' });
  await expectActiveAlarms(world, ['Door open']);
  module.inputs = [true, true, true];

  await world.api.patch(`${site.path}/command-settings`, { alarmOn: [] });
  module.trip();
  const write = { values: [{ output: 'DO1', on: true }] };
  expect((await expectCommand(world, site.ask('write', write), 'rejected')).problem).toMatch(/watchdog has tripped/);
  await expectActiveAlarms(world, ['Watchdog has tripped']);
  await expectCommand(world, site.ask('clear-trip'), 'confirmed');
  await expectCommand(world, site.ask('write', write), 'confirmed');
  expect(module.writes).toEqual([{ output: 1, on: true }]);
  await site.poll();
  await expectActiveAlarms(world, []);

  module.restart();
  module.receiveFromDevice('x'.repeat(1100));
  await site.poll();
  await expectActiveAlarms(world, ['Buffer has overflowed', 'Module was reset']);
});

test('whatever a module refuses is shown as unreadable, the rest is read, and the link has not failed', async () => {
  const world = await newWorld({ modem: false });
  const bus = new SimulatedDconLine(world.clock);
  const module = bus.addModule(4);
  module.inputs = [true, true, false];
  module.trip();
  const profile = {
    inputs: [
      { input: 2, name: 'Door open', alarmWhen: 'off' },
      { input: 3, name: 'Flooding', alarmWhen: 'off' },
    ],
    points: [
      { field: 'scale', source: 'BUFFER', type: 'text' },
      { field: 'ready', source: 'CTS' },
    ],
  };
  const line = { ...(await onCable(world, bus)).line, timeoutMs: 3000 };
  const site = await addLinkedSite(world, VALVE, { line, device: { address: 4 } }, profile);
  const refused = { value: null, problem: /refused/ };
  await site.expectReading('scale', refused);
  await site.expectLink(answered);

  for (const command of ['$Y1', '$Y2', '$W', '~0', '~2', '$5']) module.refused.add(command);
  expect(await site.poll()).toMatchObject(answered);
  for (const field of ['DI1', 'input.2', 'ready']) await site.expectReading(field, refused);
  await expectActiveAlarms(world, [
    'Door open cannot be read',
    'Flooding',
    'Reset flag cannot be read',
    'Watchdog cannot be read',
    'Watchdog has tripped',
  ]);
  module.refused.clear();
  await site.poll();
  await expectActiveAlarms(world, ['Flooding', 'Watchdog has tripped']);
});

test('settings, pass-through and a scan work while the watchdog is fed', async () => {
  const world = await newWorld({ modem: false });
  const bus = new SimulatedDconLine(world.clock);
  const module = bus.addModule(4);
  bus.addModule(9, { checksum: true });
  module.device = (received) => (received.startsWith('W?') ? '12.5 kg;' : undefined);
  const line = { ...(await onCable(world, bus)).line, timeoutMs: 3000 };
  const site = await addLinkedSite(world, VALVE, { line, device: { address: 4 } });
  await site.expectLink(answered);

  const changes = { identity: 'Scale 7', rs232: { baud: 19200 }, watchdog: { enabled: true, timeoutMs: 4000 } };
  await site.ask('change-settings', changes);
  expect(await site.ask('read-settings')).toMatchObject(changes);
  expect((await site.ask('pass-through', { data: 'W?', answerEndsWith: ';' })).answer?.text).toBe('12.5 kg');
  expect((await site.refusal('pass-through', { data: '$04Z11' })).status).toBe(409);
  expect(await site.ask('read-latch', { latch: true })).toEqual({ inputs: [true, true, true], fresh: true });

  // The silent addresses take longer than the watchdog's time.
  expect(await site.ask('scan', { from: 3, to: 10, bothChecksumModes: true, timeoutMs: 400 })).toMatchObject({
    state: 'running',
  });
  expect((await site.refusal('scan')).detail).toMatch(/running/);
  const scan = () => world.api.get(`${site.path}/nl232ac/scan`);
  await eventually(async () => expect(await scan()).toMatchObject({ state: 'running', result: { total: 8 } }));
  const found = [
    { address: 4, checksum: false },
    { address: 9, checksum: true },
  ];
  await eventually(async () => expect(await scan()).toMatchObject({ state: 'done', result: { done: 8, found } }));
  expect(module.tripped).toBe(false);
  await site.ask('scan');
  expect(await world.api.delete(`${site.path}/nl232ac/scan`)).toMatchObject({ state: 'stopped' });

  expect((await site.refusal('change-settings', { address: 9 })).detail).toMatch(/Another module/);
  await site.ask('change-settings', { address: 5 });
  expect(await site.poll()).toMatchObject({ ...answered, device: { address: 5 } });
}, 60_000);
