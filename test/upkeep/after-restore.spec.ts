import { addStation, pumpStation, status } from '../telemetry/station';
import { newWorld } from '../world';
import { query } from '../world/scratch';
import { backUpWorld, restoreInto } from './restoring';
import { pumpOn } from './sample';

it('sends nothing again that waited in the backup, and makes up no schedule run', async () => {
  const world = await newWorld({ now: new Date('2027-03-01T07:00:00Z') });
  const [pump, gate, timed] = [await addStation(world), await addStation(world), await addStation(world)];
  const schedule = { name: 'Morning', siteId: timed.id, cron: '2 8 * * *', missed: 'make-up', action: pumpOn };
  await world.api.post('/schedules', schedule);
  await world.api.patch('/modems/1', { enabled: false });
  await world.expectModem(1, 'stopped');
  const waiting = [
    await world.api.post('/commands', { siteId: pump.id, ...pumpOn }),
    await world.api.post('/commands', { siteId: pump.id, ...pumpOn }),
    await world.api.post('/commands/ring', { siteId: gate.id }),
  ];
  const sms = await world.api.post('/messages', { to: world.newNumber(), text: 'Once' });
  await world.settle();
  const { file } = await backUpWorld(world);
  await world.stop();

  await world.advance({ minutes: 3 });
  await restoreInto(world, file, { replace: true });
  await world.start({ SITEWIRE_MODEM: undefined });
  await world.api.patch('/modems/1', { enabled: true });
  await world.expectModem(1, 'ready');
  await world.expectEmail({ subject: /restored from a backup/ });
  await world.advance({ minutes: 30 }, { minutes: 10 });
  expect([world.network.submitted, world.network.calls]).toEqual([[], []]);
  for (const { id } of waiting) expect((await world.api.get(`/commands/${id}`)).state).toBe('unknown');
  expect((await world.api.get(`/messages/${sms.id}`)).state).toBe('unknown');

  await world.advance({ hours: 23, minutes: 30 });
  await world.expectSms({ to: timed.phone, text: 'PUMP ON' });
});

it('does not try a PIN that was refused after the backup, nor lets a rule act on old news', async () => {
  const world = await newWorld();
  const site = await addStation(world, pumpStation.alarms);
  await world.api.post('/rules', {
    name: 'Restart',
    siteId: site.id,
    alarmName: 'Pump left off',
    when: 'raised',
    action: pumpOn,
  });
  await site.sends(status(2, 'OFF'));
  const { modem, port } = await world.plugIn({ pin: '4711' });
  const { id } = await world.api.post('/modems', { name: 'Spare', address: port.address, pin: '1111', enabled: false });
  const { file } = await backUpWorld(world);
  const switchOn = async (state: string, changes = {}) => {
    await world.api.patch(`/modems/${id}`, { enabled: true, ...changes });
    return (await world.expectModem(id, state)).status;
  };
  expect((await switchOn('locked')).cause?.message).toMatch(/did not accept/);
  await world.stop();

  const { notes } = await restoreInto(world, file, { replace: true });
  expect(notes).toEqual([
    expect.stringMatching(/Automation is paused/),
    expect.stringMatching(/No PIN is sent to Spare/),
  ]);
  await world.start();
  expect((await switchOn('locked')).cause?.message).toMatch(/held back: after a restore/);
  expect(modem.sim.pinTriesLeft).toBe(2);
  await switchOn('ready', { pin: '4711' });

  await world.advance({ hours: 2, minutes: 1 });
  await world.expectAlarm({ name: 'Pump left off' });
  expect(await world.api.items('/commands')).toEqual([]);
});

it('drops the waiting events that would start a rule or send an SMS, and keeps those that tell of alarms', async () => {
  const world = await newWorld({ modem: false });
  await world.stop();
  const sql = (text: string) => query(world.database.url, text);
  await sql(`INSERT INTO jobs (kind, lane, payload, run_at)
    SELECT kind, split_part(kind, ':', 1) || '-events', '{"values": [{"field": "level", "late": false}]}', 'epoch'
    FROM unnest('{automation:alarm.changed, escalation:alarm.changed, integrations:readings.recorded,
      mail-gateway:mail.failed}'::text[]) AS kind`);
  await restoreInto(world, (await backUpWorld(world)).file, { replace: true });
  expect(await sql(`SELECT kind, payload->'values' AS readings FROM jobs WHERE kind ~ ':' ORDER BY id`)).toEqual([
    { kind: 'escalation:alarm.changed', readings: [{ field: 'level', late: false }] },
    { kind: 'integrations:readings.recorded', readings: [{ field: 'level', late: true }] },
  ]);
});
