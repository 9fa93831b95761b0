import { openReceiver } from '../integrations/receiver';
import { FAULT, minutesAgo, pumpStation, status } from '../telemetry/station';
import type { World } from '../world';

/** Of the fixtures alone. */
export const SAMPLE_KEY = '5a'.repeat(32);
export const AWKWARD_TEXT = 'Кран "2"\\N\t{a,b} \u2028 😀\nnull';
export const pumpOn = { steps: [{ command: 'Pump', value: true }] };

/** Some of everything. A ring, a command and an SMS are left waiting, since the modem is switched off at the end. */
export async function fillWithSample(world: World) {
  const { api } = world;
  const receiver = await openReceiver(world);
  const { id: profileId } = await api.post('/profiles', pumpStation);
  const site = await world.addSite({ name: 'North well', group: 'North', profileId, smrPassword: '4711' });
  await api.post('/users', { email: 'operator@example.org', name: 'Operator', role: 'operator' });
  await api.post('/tokens', { name: 'Monitoring', role: 'viewer' });
  const contact = await api.post('/contacts', { name: 'Duty engineer', email: 'duty@example.org' });
  const rota = await api.post('/rotas', {
    name: 'Nights',
    shifts: [{ start: '18:00', end: '06:00', contactIds: [contact.id] }],
  });
  const steps = [{ afterMinutes: 0, channel: 'email', rotaIds: [rota.id] }];
  await api.post('/escalation-policies', { name: 'Critical', priorities: ['critical'], steps });
  await api.post('/schedules', { name: 'New year', siteId: site.id, cron: '0 4 1 1 *', action: pumpOn });
  await api.post('/rules', { name: 'Drain', group: 'North', alarmName: 'High level', when: 'raised', action: pumpOn });
  await api.post('/mail-gateway/accounts', { name: 'scada' });
  await api.post('/mail-gateway/forwarding-rules', {
    name: 'Archive',
    siteId: site.id,
    recipients: ['log@example.org'],
  });
  await api.post('/webhooks', { name: 'Historian', url: receiver.url, events: ['alarm.raised'] });
  await api.patch('/mqtt', { url: 'mqtt://127.0.0.1', username: 'scada', password: 'broker-word' });
  await api.patch('/heartbeat', { url: 'http://127.0.0.1/beat' });
  await api.patch('/retention', { audit: 36_500 });
  const wired = await api.post('/sites', { name: 'Boiler house', kind: 'a98' });
  await api.put(`/sites/${wired.id}/link`, { line: { type: 'tcp', host: '127.0.0.1', port: 4001 }, enabled: false });

  await site.sends(status(2.1), minutesAgo(world, 20));
  await site.sends(FAULT);
  await world.receive('+4915199999999', AWKWARD_TEXT);
  await world.expectItem('/webhook-deliveries', { state: 'delivered' });
  await api.patch('/webhooks/1', { enabled: false });
  await api.post(`/alarms/${(await world.expectAlarm({ name: 'Pump fault' })).id}/acknowledge`, {
    comment: 'On my way',
  });

  await api.patch('/modems/1', { enabled: false, pin: '2468' });
  await world.expectModem(1, 'stopped');
  await api.post('/commands/ring', { siteId: site.id });
  await api.post('/commands', { siteId: site.id, ...pumpOn });
  await api.post('/messages', { to: '+4915199999999', text: 'Waits' });
  await world.settle();
  return site;
}

/** What every later release must still read from the sample. */
export async function expectSample({ api }: World) {
  const names = async (path: string) => ((await api.items(path)) as { name: string }[]).map(({ name }) => name);
  expect(await names('/sites')).toEqual(['Boiler house', 'North well']);
  expect((await api.get('/sites/1/readings?field=level')).items).toMatchObject([{ value: 3.2 }, { value: 2.1 }]);
  expect((await api.get('/sites/1/values')).display?.rows[0]).toBe('PUMP 1 FAULT');
  expect(await api.get('/sites/2/link')).toMatchObject({ line: { type: 'tcp', port: 4001 } });
  expect(await api.items('/messages?direction=in')).toContainEqual(expect.objectContaining({ text: AWKWARD_TEXT }));
  const fault = (await api.items('/alarms?siteId=1')).find(({ name }) => name === 'Pump fault')!;
  expect(await api.items(`/alarms/${fault.id}/events`)).toContainEqual(expect.objectContaining({ text: 'On my way' }));
  expect(await api.get('/commands/1')).toMatchObject({ siteId: 1 });
  expect(await api.get('/modems/1')).toMatchObject({ hasPin: true });
  expect(await api.items('/webhook-deliveries')).toMatchObject([{ event: 'alarm.raised', state: 'delivered' }]);
  expect(await api.get('/retention')).toMatchObject({ audit: 36_500 });
  const named = {
    '/profiles': pumpStation.name,
    '/users': 'Operator',
    '/tokens': 'Monitoring',
    '/contacts': 'Duty engineer',
    '/rotas': 'Nights',
    '/escalation-policies': 'Critical',
    '/schedules': 'New year',
    '/rules': 'Drain',
    '/mail-gateway/accounts': 'scada',
    '/mail-gateway/forwarding-rules': 'Archive',
  };
  for (const [path, name] of Object.entries(named)) expect(await names(path)).toContain(name);
  for (const path of ['/mails', '/calls', '/audit']) expect(await api.items(path)).not.toEqual([]);

  expect((await api.get('/webhooks/1')).url).toMatch(/hidden-key$/);
  expect((await api.get('/heartbeat')).url).toBe('http://127.0.0.1/beat');
  expect(JSON.stringify(await api.get('/warnings'))).not.toContain('wrong-secret-key');
}
