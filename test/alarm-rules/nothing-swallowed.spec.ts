import { decodePdu } from '../../libs/gsm';
import { addStation, FAULT, status, statesOf } from '../telemetry/station';
import { newWorld, type World } from '../world';

const fault = { name: 'Pump fault', type: 'screen', screen: 'fault', clearedBy: ['status'], priority: 'critical' };

const unwatched = async (world: World) =>
  (await world.api.items('/warnings')).find(({ code }) => code === 'unwatched-sites')?.message;

it('takes a reply word for a reply only while a message is outstanding', async () => {
  const world = await newWorld();
  const site = await addStation(world, [fault]);
  await site.sends('ERROR');
  await world.api.post('/messages', { to: site.phone, text: 'PUMP ON' });
  await world.expectSms({ to: site.phone });
  await site.sends('No access');
  await world.expectItem('/messages?direction=in', { text: 'No access', meaning: 'reply' });
  await world.advance({ seconds: 2 });
  await site.sends('OK');
  expect(Object.keys(await statesOf(world, site))).toEqual(['Unrecognised message: OK', 'Unrecognised message: ERROR']);
});

it("tells of a stranger's fault, and judges the last hour when the number becomes a site's", async () => {
  const world = await newWorld();
  const site = await addStation(world, [fault, { name: 'High level', type: 'above', field: 'level', limit: 4.5 }]);
  const phone = world.newNumber();
  await world.receive(phone, 'LAST YEAR');
  await world.receive(phone, status(3));
  await world.expectNoEmail();
  await world.advance({ minutes: 61 });
  await world.receive(phone, FAULT);
  await world.expectEmail({ subject: `[Alarm (critical)] Sitewire: Alarm message from the unknown number ${phone}` });
  await world.receive(world.newNumber(), status(4.9));
  await world.expectEmail({ text: /It reads as: High level/ });
  await world.receive(world.newNumber(), 'Heat meter kod 04000000');
  await world.expectEmail({ text: /It reads as: Input 2/ });

  await world.api.patch(`/sites/${site.id}`, { phone });
  await world.expectEmail({ subject: /North well: Pump fault/ });
  expect(await statesOf(world, site)).toEqual({ 'Pump fault': 'unacknowledged' });
  expect(await world.api.items(`/sites/${site.id}/readings?field=level`)).toHaveLength(1);
});

it('learns the rhythm of a site without a silence rule, warns until then, and can be switched off', async () => {
  const world = await newWorld();
  const site = await addStation(world);
  const path = `/sites/${site.id}/silence-watch`;
  await addStation(world, [{ name: 'No report', type: 'silence', minutes: 100_000 }], 'With a rule');
  expect(await unwatched(world)).toMatch(/^Nothing watches 1 site for silence \(North well\)/);
  for (let hour = 0; hour < 6; hour++) {
    await site.sends(status(3));
    await world.advance({ hours: 1 });
  }
  const rhythm = { everyMinutes: 60, silentMinutes: 135 };
  expect(await world.api.get(path)).toEqual({ learnsRhythm: true, watchedBy: 'rhythm', rhythm });
  expect(await unwatched(world)).toBeUndefined();
  await world.advance({ minutes: 70 });
  await world.expectNoEmail();
  await world.advance({ minutes: 6 });
  await world.expectEmail({ subject: /North well: Site has gone silent/, text: /used to report every 1 hour/ });
  await world.expectItem('/fleet/sites', { id: site.id, state: 'silent' });
  await site.sends(status(3));
  expect(await statesOf(world, site)).toEqual({ 'Site has gone silent': 'returned' });

  expect(await world.api.patch(path, { learnsRhythm: false })).toMatchObject({ watchedBy: null });
  await world.advance({ days: 2 });
  expect(await statesOf(world, site)).toEqual({ 'Site has gone silent': 'returned' });
  expect(await unwatched(world)).toBeUndefined();
});

it("masks a site's password in what comes in: in lists, PDUs, exports, alarms and mails", async () => {
  const world = await newWorld();
  const site = await world.addSite({ smrPassword: '8153' });
  await world.receive(world.newNumber(), '8153.PUMP ON');
  await world.receive(world.newNumber(), `${'Please send this: '.padEnd(170, '-')} 8153.PUMP ON`);
  await site.sends('8153.PUMP ON');
  await site.sends('1234.5 m3');
  const messages = await world.api.items('/messages');
  const details = await Promise.all(messages.map(({ id }) => world.api.get(`/messages/${id}`)));
  const inPdus = details.flatMap(({ pdus }) => pdus.map((hex: string) => Reflect.get(decodePdu(hex), 'text')));
  const others = [
    await world.api.get('/exports/messages'),
    await world.api.items('/alarms'),
    await world.api.get(`/sites/${site.id}/values`),
  ];
  expect(JSON.stringify([details, inPdus, others, world.mailbox.mails.map(({ text }) => text)])).not.toContain('8153.');
  expect(messages.map(({ text }) => text.slice(-12))).toEqual(['1234.5 m3', ...Array(3).fill('****.PUMP ON')]);
});
