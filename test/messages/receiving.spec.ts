import { encodeDeliver, encodeSubmit } from '../../libs/gsm';
import { faults } from '../../libs/simulator';
import { DAY, HOUR } from '../../libs/time';
import { Intake } from '../../src/messages/inbox/intake';
import { MESSAGE_RECEIVED } from '../../src/messages/message.events';
import { Database } from '../../src/platform/database/database';
import { Events } from '../../src/platform/events/events';
import { SelfTestSms } from '../../src/self-test/self-test-sms';
import { SitesService } from '../../src/sites/sites.service';
import { eventually, newWorld, OUR_NUMBER, type World } from '../world';

const STRANGER = '+4917012345678';
const LONG = 'The quick brown fox jumps over the lazy dog. '.repeat(8);

const inbox = (world: World) => world.api.items('/messages?direction=in');
const inject = (world: World, ...pdus: string[]) => (world.network.inject(OUR_NUMBER, ...pdus), world.settle());

it("stores a site's display, empties the modem and raises an alarm", async () => {
  const world = await newWorld();
  const site = await world.addSite();

  await site.shows('PUMP 1 FAULT', 'OVERLOAD');

  const [message] = await inbox(world);
  expect(message).toMatchObject({ from: site.phone, siteId: site.id, meaning: 'unrecognised' });
  expect(message.text).toBe('PUMP 1 FAULTOVERLOAD'.padEnd(48));
  expect(world.modem.storage.messages).toEqual([]);
  expect(await world.api.items('/alarms')).toMatchObject([
    {
      siteId: site.id,
      state: 'unacknowledged',
      name: 'Unrecognised message: PUMP 1 FAULT OVERLOAD',
      messageId: message.id,
    },
  ]);
});

it("keeps a stranger's message, raises nothing, and gives it to the site that the number becomes", async () => {
  const world = await newWorld();
  await world.receive(STRANGER, 'Hello');
  expect(await inbox(world)).toMatchObject([
    { from: STRANGER, text: 'Hello', siteId: null, meaning: 'unknown-sender' },
  ]);
  expect(await world.api.items('/alarms')).toEqual([]);

  const site = await world.addSite({ phone: STRANGER });
  expect(await inbox(world)).toMatchObject([{ siteId: site.id, meaning: 'unrecognised' }]);
  await world.settle();
  expect(await world.api.items('/alarms')).toMatchObject([{ siteId: site.id, name: 'Unrecognised message: Hello' }]);
});

it('still reads a text that was waiting when its site was removed', async () => {
  const world = await newWorld({ modem: false });
  const { id, phone } = await world.addSite();
  const published = jest.fn();
  world.service(Events).observe(MESSAGE_RECEIVED, published);
  const sites = world.service(SitesService);
  await world.service(Database).transaction(async () => {
    await world.queueText({ from: phone, text: 'Last words' }, await sites.get(id));
    await sites.remove(id);
  });
  await world.settle();
  expect(published.mock.calls).toMatchObject([[{ text: 'Last words', siteId: null, meaning: 'unknown-sender' }]]);
});

it('keeps NUL, UCS-2 and 8-bit data as they came', async () => {
  const world = await newWorld();
  const site = await world.addSite();
  await site.sends('АВАРИЯ\0насос 💧');
  await inject(world, '00040B913316325476F800046221020000000003C0FFEE');

  expect(await inbox(world)).toMatchObject([{ text: '', data: 'C0FFEE' }, { text: 'АВАРИЯ\0насос 💧' }]);
  await world.expectAlarm({ siteId: site.id, name: /АВАРИЯ/ });
});

it('leaves a message in the modem while the database is away', async () => {
  const world = await newWorld();
  const comeBack = await world.database.goAway();
  world.network.sendText(STRANGER, OUR_NUMBER, 'Still here');
  await eventually(() => expect(world.log.map(({ msg }) => msg).join()).toMatch(/connection is lost/));
  expect(world.modem.storage.messages).toHaveLength(1);

  await comeBack();
  await world.expectItem('/messages', { text: 'Still here' });
  await eventually(() => expect(world.modem.storage.messages).toEqual([]));
});

it('raises an alarm when a reader breaks on a message', async () => {
  const world = await newWorld();
  world.allowLoggedError(/could not be read/);
  jest
    .spyOn(world.service(SelfTestSms), 'read')
    .mockImplementation(() => world.sql('SELECT 1 / 0').then(() => undefined));
  await (await world.addSite()).shows('TANK LOW');
  await world.expectAlarm({ name: /TANK LOW/, detail: /division by zero/ });
});

it('stores a message only once when the modem fails to delete it, also across a restart', async () => {
  const world = await newWorld();
  const mend = world.modem.play(faults.deleteFails());
  await world.receive(STRANGER, 'Once');
  await world.expectItem('/messages', { text: 'Once' });
  await world.advance({ seconds: 30 }, { seconds: 10 });
  await world.restart();
  mend();
  await world.clock.advance(10_000);
  await world.settle();
  expect(await inbox(world)).toHaveLength(1);
});

it('stores once what the network delivers twice, through whichever service centre', async () => {
  const world = await newWorld();
  const message = { from: STRANGER, text: 'Twice', sentAt: world.clock.now() };
  await inject(world, ...encodeDeliver({ ...message, smsc: '+491710760000' }));
  await inject(world, ...encodeDeliver({ ...message, smsc: '+491722270333' }));
  expect(await inbox(world)).toHaveLength(1);
});

it("keeps an undecodable PDU and a stored outgoing one, and alarms if it was a site's", async () => {
  const world = await newWorld();
  const site = await world.addSite();
  const cut = encodeDeliver({ from: site.phone, text: 'PUMP 1 FAULT', sentAt: world.clock.now() })[0]!.slice(0, -6);
  const draft = encodeSubmit({ to: site.phone, text: '0815.PUMP ON' })[0]!.hex;
  await inject(world, cut, draft);

  const [left, damaged] = await inbox(world);
  expect(await world.api.get(`/messages/${damaged.id}`)).toMatchObject({
    pdus: [cut],
    problem: expect.stringMatching(/cannot be decoded/),
  });
  expect(left.text).toBe('****.PUMP ON');
  expect((await world.api.get(`/messages/${left.id}`)).pdus).not.toContain(draft);
  expect(await world.api.items('/alarms')).toMatchObject([{ siteId: site.id }]);
});

describe('the parts of a long message', () => {
  const partsOf = (world: World, text: string, age = 0) =>
    encodeDeliver({ from: STRANGER, text, sentAt: world.clock.fromNow(-age), concatReference: 0 });

  it('are joined out of order and across a restart', async () => {
    const world = await newWorld();
    const [first, second, third] = partsOf(world, LONG);
    await inject(world, third!, first!);
    expect(await inbox(world)).toEqual([]);
    await world.restart();
    await inject(world, second!);
    await world.advance({ minutes: 11 });
    await world.advance({ seconds: 5 });
    expect(await inbox(world)).toMatchObject([{ text: LONG, incomplete: false }]);
  });

  it('are joined when the clock jumps between them', async () => {
    const world = await newWorld();
    const [first, ...rest] = partsOf(world, LONG);
    await inject(world, first!);
    await world.stepClock({ hours: 2 });
    await inject(world, ...rest);
    expect(await inbox(world)).toMatchObject([{ text: LONG, incomplete: false }]);
  });

  it('are passed on after ten minutes, marked incomplete, and not mixed into a later message', async () => {
    const world = await newWorld();
    await inject(world, partsOf(world, 'a'.repeat(200), 60_000)[0]!);
    await inject(world, ...partsOf(world, 'b'.repeat(200)));
    await world.advance({ minutes: 9 });
    expect(await inbox(world)).toMatchObject([{ text: 'b'.repeat(200) }]);

    await world.advance({ minutes: 1 });
    await world.advance({ seconds: 5 });
    expect((await inbox(world))[0]).toMatchObject({
      text: `${'a'.repeat(153)}[…]`,
      incomplete: true,
      problem: 'Part 2 of 2 never came.',
    });
  });
});

it('knows a site by its national number and without its plus, and keeps a name as the sender', async () => {
  const world = await newWorld({ settings: { SITEWIRE_COUNTRY: 'DE' } });
  const { id } = await world.addSite({ phone: '0151 (123) 456-78' });
  for (const from of ['015112345678', '4915112345678', 'Operator']) await world.receive(from, 'Hello');
  expect(await inbox(world)).toMatchObject([
    { from: 'Operator', siteId: null },
    { from: '4915112345678', siteId: id },
    { from: '015112345678', siteId: id },
  ]);
});

it('uses the time of receipt for a wrong time stamp, and treats the same bytes later as a new message', async () => {
  const world = await newWorld();
  const stamped = (text: string, sentAt: Date | null) =>
    encodeDeliver({ from: STRANGER, text, sentAt, zoneMinutes: -420 });
  const anHourAgo = new Date(Math.floor(world.clock.fromNow(-HOUR).getTime() / 1000) * 1000);
  await inject(world, ...stamped('late', anHourAgo), ...stamped('not BCD', null));
  await inject(
    world,
    ...stamped('past', world.clock.fromNow(-3000 * DAY)),
    ...stamped('future', world.clock.fromNow(3000 * DAY)),
  );

  for (const { text, at, createdAt } of await inbox(world))
    expect(at).toBe(text === 'late' ? anHourAgo.toISOString() : createdAt);
  await eventually(async () => expect(await world.sql('SELECT FROM pdus WHERE fingerprint IS NULL')).toHaveLength(3));
  await inject(world, ...stamped('not BCD', null));
  expect(await world.api.items('/messages?search=BCD')).toHaveLength(2);
});

it("takes equal bytes without a working time stamp for a new message, also after a kill hid the first one's deletion", async () => {
  const world = await newWorld();
  const pdus = encodeDeliver({ from: STRANGER, text: 'FAULT', sentAt: new Date('2001-01-01') });
  await world.service(Intake).addPdus(null, pdus);
  await world.advance({ hours: 1 });
  await inject(world, ...pdus);
  expect(await inbox(world)).toHaveLength(2);
});
