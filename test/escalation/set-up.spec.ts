import { causeAt } from '../alarms/causes';
import { eventually, newWorld } from '../world';
import { addContact, gapWarning, setDefaultPolicy, step } from './people';

it('keeps contacts and policies sound, and sends test notices', async () => {
  const world = await newWorld();
  const site = await world.addSite();
  const engineer = await addContact(world, 'Duty engineer');
  const fieldOf = async (method: string, path: string, body: object) =>
    (await world.api.refusal(method, path, body)).errors[0].field;

  expect(await fieldOf('POST', '/contacts', { name: 'Well', phone: site.phone })).toBe('phone');
  expect(await fieldOf('PATCH', `/sites/${site.id}`, { phone: engineer.phone })).toBe('phone');
  expect(await fieldOf('POST', '/contacts', { name: 'duty ENGINEER', email: 'x@example.org' })).toBe('name');
  expect(await fieldOf('PATCH', `/contacts/${engineer.id}`, { email: null, phone: null })).toBe('email');
  expect(await world.api.patch(`/contacts/${engineer.id}`, { notes: 'Has keys' })).toMatchObject({
    ...engineer,
    notes: 'Has keys',
  });

  const policy = '/escalation-policies/1';
  expect(await fieldOf('PATCH', policy, { groups: ['North'] })).toBe('groups');
  expect(await fieldOf('PATCH', policy, { steps: [step(0, 'fax', engineer)] })).toBe('steps.0.channel');
  expect(await fieldOf('PATCH', policy, { steps: [step(0, 'sms', { id: 99 })] })).toBe('steps.0.contactIds');
  expect(await fieldOf('PATCH', policy, { steps: [step(0, 'sms')] })).toBe('steps.0.contactIds');
  expect(await fieldOf('POST', '/escalation-policies', { name: 'All', steps: [step(0, 'sms', engineer)] })).toBe(
    'groups',
  );
  expect((await world.api.refusal('DELETE', policy)).status).toBe(409);
  expect((await world.api.refusal('DELETE', '/contacts/1')).detail).toMatch(/policy Default/);

  const tests = `/contacts/${engineer.id}/test-notices` as const;
  const { id } = await world.api.post(tests, { channel: 'email' });
  await world.api.post(tests, { channel: 'sms' });
  await world.expectEmail({ to: engineer.email, subject: /test/ });
  await world.expectSms({ to: engineer.phone, text: /test/ });
  await eventually(async () => expect((await world.api.get(`${tests}/${id}`)).state).toBe('sent'));
  expect(await fieldOf('POST', '/contacts/1/test-notices', { channel: 'ring' })).toBe('channel');
  await world.settle();
  await world.api.delete(`/contacts/${engineer.id}`);
});

it('calls whoever is on call, through a handover on the night that the clocks go back', async () => {
  const world = await newWorld({ modem: false, now: new Date('2026-10-25T06:30:00Z') });
  const [one, two] = [await addContact(world, 'First engineer'), await addContact(world, 'Second engineer')];
  const shifts = [{ start: '08:00', end: '08:00', contactIds: [one.id, two.id], turnDays: 1 }];
  const rota = await world.api.post('/rotas', { name: 'Daily', startsOn: '2026-10-24', shifts });
  await setDefaultPolicy(world, [{ channel: 'email', rotaIds: [rota.id] }], { repeats: 2, repeatAfterMinutes: 40 });
  expect(await gapWarning(world)).toBeUndefined();
  expect((await world.api.get('/on-call')).items).toMatchObject([
    { contacts: [one], until: '2026-10-25T07:00:00.000Z' },
  ]);

  await causeAt(world, null).raise();
  await world.expectEmail({ to: one.email });
  await world.advance({ minutes: 40 });
  await world.expectEmail({ to: two.email });
  const standIn = { contactId: one.id, startsAt: '2026-10-25T07:30:00Z', endsAt: '2026-10-25T09:00:00Z' };
  const override = await (await world.as('operator')).post(`/rotas/${rota.id}/overrides`, standIn);
  await world.advance({ minutes: 40 });
  await world.expectEmail({ to: one.email });

  const { items } = await world.api.get(`/rotas/${rota.id}/calendar?from=2026-10-25T07:00:00Z&to=2026-10-25T12:00:00Z`);
  expect(items).toMatchObject([{ contactIds: [two.id] }, { overrideId: override.id }, { contactIds: [two.id] }]);
  expect((await world.api.refusal('DELETE', `/contacts/${two.id}`)).detail).toMatch(/rota Daily/);
  expect((await world.api.refusal('DELETE', `/rotas/${rota.id}`)).detail).toMatch(/policy Default/);
  await world.api.delete(`/rotas/${rota.id}/overrides/${override.id}`);
  expect(await world.api.items(`/rotas/${rota.id}/overrides`)).toEqual([]);
});
