import { Decoders } from '../../src/telemetry/decoders';
import { newWorld, OUR_NUMBER } from '../world';
import { DUTY, LOG, mailsFor, PHONE, reasons } from './gateway';

const RELAY = '/mail-gateway/relay';
const RULES = '/mail-gateway/forwarding-rules';
const OPEN = { enabled: true, allowedRecipients: ['*@example.org'] };

it("reads a controller's display behind the address, and relays it once that is allowed", async () => {
  const world = await newWorld();
  const site = await world.addSite({}, { email: { to: DUTY, subject: 'Well', asterisk: true } });

  await site.shows('PUMP 1 FAULT', ' OVERLOAD');
  const { messageId } = await world.expectAlarm({ name: 'Unrecognised message: PUMP 1 FAULT OVERLOAD' });
  expect(await world.api.items(`${LOG}?messageId=${messageId}`)).toMatchObject([
    { path: 'relay', outcome: 'refused', reason: 'switched-off', recipient: DUTY, siteName: site.name },
  ]);

  await world.api.put(RELAY, OPEN);
  await site.shows('PUMP 2 FAULT', ' DRY RUN');
  const mail = await world.expectEmail({ to: DUTY, subject: 'North well: Well' });
  expect(mail.text).toContain(`PUMP 2 FAULT\n DRY RUN\n\n-- \nFrom North well (${site.phone})`);
  await world.expectAlarm({ name: 'Unrecognised message: PUMP 2 FAULT DRY RUN' });

  // The controller's second try is a copy, but a fault that comes back is not.
  for (const screen of ['PUMP 2 FAULT DRY RUN', 'PUMP 2 RUN', 'PUMP 2 FAULT DRY RUN'])
    await site.sends(`duty*example.org(Well)${screen.padEnd(48)}`);
  const outcomes = (await world.api.items(LOG)).map(({ outcome }) => outcome).reverse();
  expect(outcomes).toEqual(['refused', 'relayed', 'duplicate', 'relayed', 'relayed']);
});

it('leaves a display that only looks like an address as it is', async () => {
  const world = await newWorld();
  await world.api.put(RELAY, OPEN);
  const site = await world.addSite();

  await site.shows('P1*FAULT.OK', 'LEVEL HIGH');
  const { messageId } = await world.expectAlarm({ name: 'Unrecognised message: P1*FAULT.OK LEVEL HIGH' });
  expect(await world.api.get(`/messages/${messageId}`)).toMatchObject({ body: null });
  expect(await reasons(world)).toEqual(['recipient-not-allowed']);

  await site.sends('duty*example.org LEVEL LOW');
  await world.expectEmail({ to: DUTY, subject: /LEVEL LOW/ });
  await world.expectAlarm({ name: 'Unrecognised message: LEVEL LOW' });

  world.allowLoggedError(/could not be read/);
  jest.spyOn(world.service(Decoders), 'statesOf').mockRejectedValue(new Error('A slip'));
  await site.sends('duty*example.org LEVEL GONE');
  expect(await reasons(world)).toEqual(['recipient-not-allowed', 'unreadable']);
});

it('lets the profile tell a display from an address, and gives readings either way', async () => {
  const world = await newWorld();
  const level = { row: 2, columns: [6, 10], type: 'number' };
  const screens = ['P1*FAULT.OK', 'PUMP 1 RUN'].map((top, index) => ({
    name: `screen${index}`,
    example: [top, 'LEVEL  3.2 m', '', ''],
    fields: { level },
  }));
  const { id: profileId } = await world.api.post('/profiles', { name: 'Well', kind: 'alpha2', screens });
  const site = await world.addSite({ profileId });

  await site.shows('P1*FAULT.OK', 'LEVEL  1.1 m');
  expect(await world.api.items(LOG)).toEqual([]);
  // With its trailing blanks cut, this would fit a display as a whole.
  await site.sends('duty*example.org PUMP 1 RUN  LEVEL  2.2 m');
  expect(await reasons(world)).toEqual(['switched-off']);
  await world.api.put(RELAY, OPEN);
  await site.sends('duty*example.org PUMP 1 RUN  LEVEL  3.3 m');
  await world.expectEmail({ to: DUTY, text: /LEVEL {2}3\.3 m/ });

  const readings = await world.api.items(`/sites/${site.id}/readings?field=level`);
  expect(readings.map(({ value }) => value).sort()).toEqual([1.1, 2.2, 3.3]);
  expect(await world.api.items('/alarms')).toEqual([]);
});

it('is no open relay, and lets neither a header nor a password through', async () => {
  const world = await newWorld();
  await world.api.put(RELAY, OPEN);
  await world.receive(PHONE, `${DUTY} Hello`);
  await world.api.put(RELAY, {
    ...OPEN,
    allowedSenders: ['+49*'],
    blockedSenders: ['+49171*'],
    hourlyLimitPerSender: 2,
  });
  await world.receive('+4917112345678', `${DUTY} Hello`);
  await world.receive(OUR_NUMBER, `${DUTY} Hello`);
  await world.expectSms({ to: OUR_NUMBER });
  await world.receive(PHONE, `${[...'abcdef'].map((name) => `${name}@example.org`).join(',')} Hello`);
  await world.receive(PHONE, `someone@example.net,${DUTY} Hello\r\nBcc: someone@example.net`);
  const { parsed } = await world.expectEmail({ to: DUTY });
  expect([...parsed.headers.keys()]).not.toContain('bcc');

  await world.receive(PHONE, `${DUTY}(0042.PUMP ON)0042.PUMP ON or 0042.PUMP OFF`);
  const { subject, text } = await world.expectEmail({ to: DUTY, text: /\*{4}\.PUMP ON or \*{4}\.PUMP OFF/ });
  expect(subject + text).not.toContain('0042');

  await world.receive(PHONE, `${DUTY} One too many`);
  await world.advance({ minutes: 61 });
  await world.receive(PHONE, `${DUTY} An hour later`);
  await world.expectEmail({ to: DUTY, text: /An hour later/ });
  expect(await reasons(world)).toEqual([
    'sender-not-allowed',
    'sender-not-allowed',
    'loop',
    'too-large',
    'recipient-not-allowed',
    'rate-limit',
  ]);
  expect(await mailsFor(world, 'sms-relay')).toHaveLength(3);

  const refusal = await world.api.refusal('PUT', RELAY, { allowedRecipients: ['*'], blockedSenders: ['0171*'] });
  expect(refusal.detail).toMatch(/blockedSenders.0: .*country code.*allowedRecipients.0/);
});

it("forwards a site's and a number's messages, to each address once", async () => {
  const world = await newWorld({ settings: { SITEWIRE_COUNTRY: 'DE' } });
  const site = await world.addSite();
  const rule = await world.api.post(RULES, { name: 'Well', siteId: site.id, recipients: [DUTY], hourlyLimit: 5 });
  await world.api.post(RULES, { name: 'All', senders: ['+49*'], blockedSenders: ['+49171*'], recipients: [DUTY] });

  await site.shows('1234.5 m3', 'TOTAL');
  await world.expectEmail({ to: DUTY, subject: 'North well: 1234.5 m3 TOTAL' });
  await world.receive('017012345678', '0042.1ON');
  await world.expectEmail({ to: DUTY, subject: '017012345678: ****.1ON' });
  await world.receive('+4917112345678', 'Blocked');
  await world.receive(OUR_NUMBER, 'Our own');
  await world.expectSms({ to: OUR_NUMBER });
  expect(await mailsFor(world, 'sms-forward')).toHaveLength(2);

  expect(await world.api.patch(`${RULES}/${rule.id}`, { enabled: false })).toEqual({ ...rule, enabled: false });
  for (const wrong of [{}, { siteId: 999 }, { siteId: site.id, senders: ['*'] }])
    expect(await world.api.refusal('POST', RULES, { name: 'Wrong', recipients: [DUTY], ...wrong })).toMatchObject({
      detail: expect.stringMatching(/siteId/),
    });
  await world.api.delete(`${RULES}/${rule.id}`);
  expect(await world.api.items(RULES)).toMatchObject([{ name: 'All' }]);
});

it('forwards by the other rules while one fails, and by that one too when it is mended', async () => {
  const world = await newWorld();
  world.allowLoggedError(/retry-forwarding failed/);
  const site = await world.addSite();
  await world.api.post(RULES, { name: 'Broken', siteId: site.id, recipients: [DUTY, 'office@example.org'] });
  await world.api.post(RULES, { name: 'Sound', siteId: site.id, recipients: [DUTY] });
  await world.sql(`ALTER TABLE mails ADD CONSTRAINT broken CHECK (recipient <> 'office@example.org')`);
  await site.shows('LEVEL LOW');
  await world.expectEmail({ to: DUTY, subject: /LEVEL LOW/ });
  await world.advance({ seconds: 20 }, { seconds: 5 });
  const { id } = await world.expectAlarm({ key: 'job:retry-forwarding' });

  await world.sql('ALTER TABLE mails DROP CONSTRAINT broken');
  await world.advance({ minutes: 1 });
  await world.expectEmail({ to: 'office@example.org', subject: /LEVEL LOW/ });
  await world.expectAlarm({ id, active: false });
  expect(await mailsFor(world, 'sms-forward')).toHaveLength(2);
});

it('judges repeats and hourly limits by when the messages came, also if they are forwarded late or out of order', async () => {
  const world = await newWorld();
  const site = await world.addSite();
  await world.api.post(RULES, { name: 'Well', siteId: site.id, recipients: [DUTY], hourlyLimit: 1 });
  await world.sql(`CREATE FUNCTION delay_job() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN NEW.run_at = NEW.planned_at + interval '3 hours'; RETURN NEW; END $$`);
  await world.sql(`CREATE TRIGGER delay_job BEFORE INSERT ON jobs FOR EACH ROW
    WHEN (NEW.lane = 'mail-gateway-events') EXECUTE FUNCTION delay_job()`);
  await site.sends('LEVEL LOW');
  await world.advance({ minutes: 61 });
  await site.sends('LEVEL LOW');
  expect(await mailsFor(world, 'sms-forward')).toEqual([]);
  await world.sql(`UPDATE jobs SET run_at = run_at + interval '90 minutes'
    WHERE id = (SELECT min(id) FROM jobs WHERE lane = 'mail-gateway-events')`);
  // After a long downtime, retention can delete a message whose event is still waiting.
  await world.sql(`DELETE FROM messages WHERE id = (SELECT min(id) FROM messages)`);
  await world.advance({ hours: 4 });
  expect(await mailsFor(world, 'sms-forward')).toHaveLength(2);
});
