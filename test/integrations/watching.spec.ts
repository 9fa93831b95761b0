import { MINUTE } from '../../libs/time';
import { AlarmsService } from '../../src/alarms/alarms.service';
import { HealthCheck } from '../../src/integrations/heartbeat/health-check';
import { Jobs } from '../../src/platform/jobs/jobs';
import { eventually, newWorld } from '../world';
import { openReceiver } from './receiver';

it('beats once among two servers, and stops while no modem works', async () => {
  const world = await newWorld();
  await world.addServer();
  const receiver = await openReceiver(world);
  expect((await world.api.refusal('PATCH', '/heartbeat', { enabled: true })).detail).toMatch(/url/);
  await world.api.patch('/heartbeat', { enabled: true, url: receiver.url, everySeconds: 100 });
  await receiver.expectCount(1);
  await world.advance({ seconds: 100 });
  await receiver.expectCount(2);

  await world.port.unplug();
  await eventually(async () => expect((await world.api.call('GET', '/metrics')).body).toContain('sitewire_fit 0'));
  await world.advance({ seconds: 100 });
  expect(await world.api.get('/heartbeat')).toMatchObject({ problem: 'Withheld: No modem works.' });
  expect(receiver.requests).toHaveLength(2);

  await world.port.plugIn();
  await eventually(async () => {
    await world.advance({ seconds: 15 });
    expect((await world.api.get('/heartbeat')).problem).toBeNull();
  });
  await world.api.patch('/heartbeat', { enabled: false });
  await world.advance({ seconds: 100 });
  expect(receiver.requests).toHaveLength(3);
});

it('counts a stuck task and work that waits as reasons to withhold the beat', async () => {
  const world = await newWorld({ modem: false });
  const problem = () => world.service(HealthCheck).problem();
  expect(await problem()).toBeUndefined();
  await world.service(AlarmsService).raise({ siteId: null, key: 'job:escalate', name: 'Stuck', priority: 'high' });
  expect(await problem()).toMatch(/keeps failing/);
  await world.sql(`INSERT INTO jobs (kind, lane, payload, run_at) VALUES ('untaken', 'main', '{}', '2020-01-01')`);
  expect(await problem()).toMatch(/has been waiting/);
});

it('withholds the beat, and shows a growing delay, while any lane on the way of an alarm is stalled', async () => {
  const world = await newWorld({ modem: false });
  const receiver = await openReceiver(world);
  const delay = async () =>
    Number(/^sitewire_work_delay_seconds (.+)$/m.exec((await world.api.call('GET', '/metrics')).body)?.[1]);
  await world.api.patch('/heartbeat', { enabled: true, url: receiver.url, everySeconds: 100 });
  await receiver.expectCount(1);

  for (const [index, lane] of ['intake', 'main', 'escalation-events', 'escalation'].entries()) {
    await world.settle();
    // No server has a handler for this kind, so the job stays.
    const ordered = ['intake', 'escalation-events'].includes(lane);
    await world.service(Jobs).add([{ kind: 'untaken', lane: { name: lane, ordered }, payload: {} }]);
    expect(await delay()).toBeLessThan(60);
    expect(await world.service(HealthCheck).problem()).toBeUndefined();

    await world.jump(3 * MINUTE);
    await eventually(async () => expect((await world.api.get('/heartbeat')).problem).toMatch(/has been waiting/));
    expect(await delay()).toBeGreaterThanOrEqual(180);
    expect(receiver.requests).toHaveLength(index + 1);

    await world.sql(`DELETE FROM jobs WHERE kind = 'untaken'`);
    await world.advance({ seconds: 15 });
    await receiver.expectCount(index + 2);
    expect(await delay()).toBeLessThan(60);
  }
});

it('gives a viewer metrics that name no site', async () => {
  const world = await newWorld();
  const site = await world.addSite({ name: 'North well' });
  await site.sends('SOMETHING ODD');
  await world.expectEmail();
  const { body, headers } = await (await world.as('viewer')).call('GET', '/metrics');
  expect(headers.get('Content-Type')).toMatch(/^text\/plain.*version=0\.0\.4/);
  for (const line of [
    /^sitewire_fit 1$/m,
    /^sitewire_modem_up\{id="1",modem=".+"\} 1$/m,
    /^sitewire_modem_signal_dbm\{.+\} -\d+$/m,
    /^sitewire_alarms_open\{state="unacknowledged",priority="\w+"\} 1$/m,
    /^sitewire_queue_length\{queue="sms"\} 0$/m,
    /^# TYPE sitewire_messages_received_total counter\nsitewire_messages_received_total 1$/m,
    /^process_resident_memory_bytes \d+$/m,
  ])
    expect(body).toMatch(line);
  expect(body).not.toContain('North well');
});
