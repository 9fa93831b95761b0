import { MailQueue } from '../../src/mail/mail-queue';
import { causeAt } from '../alarms/causes';
import { DISPATCHER, newWorld } from '../world';

it('tries a refused mail again within seconds, lets others pass it, and gives up after three days', async () => {
  const world = await newWorld({ modem: false });
  const add = async (recipient: string, subject: string) => {
    await world.service(MailQueue).add({ purpose: 'test', recipient, subject, text: 'Text' });
    await world.settle();
  };
  world.mailbox.mood = 'refuse';
  await add(DISPATCHER, 'First\r\nBcc: stranger@example.org');
  await world.expectItem('/mails', { state: 'queued', lastError: /451/ });
  world.mailbox.mood = 'accept';
  await world.advance({ seconds: 5 });
  await world.expectEmail({ to: DISPATCHER, subject: 'First Bcc: stranger@example.org' });

  world.mailbox.unknownAddresses.add('gone@example.org');
  await add('gone@example.org', 'Second');
  await add(DISPATCHER, 'Third');
  await world.expectEmail({ subject: 'Third' });
  await world.advance({ days: 3, minutes: 1 });
  await world.expectItem('/mails', { subject: 'Second', state: 'queued', attempts: 2 });
  // As many as three days bring.
  await world.sql('UPDATE mails SET attempts = 320');
  await world.advance({ minutes: 1 });
  await world.expectItem('/mails', { subject: 'Second', state: 'failed', lastError: /550/ });
  await world.expectNoEmail();
});

it('warns without a mail server, sends what waited once one is set, and never shows its password', async () => {
  const world = await newWorld({ modem: false, settings: { SMTP_URL: undefined } });
  const warnings = async () => JSON.stringify(await world.api.get('/warnings'));
  await causeAt(world, null).raise();
  expect(await warnings()).toContain('nobody is being told');
  await world.expectNoEmail();

  const password = 'correct-horse-battery';
  const server = {
    host: '127.0.0.1',
    port: world.mailbox.port,
    security: 'none',
    user: 'sitewire',
    from: 'sitewire@example.org',
  };
  const reply = await world.api.put('/mail-server', { ...server, password });
  await world.expectEmail({ to: DISPATCHER, subject: /Pump fault/ });
  expect(await warnings()).not.toContain('nobody is being told');

  const stored = await world.sql('SELECT value FROM preferences UNION ALL SELECT details FROM audit_entries');
  const shown = [reply, await world.api.get('/mail-server'), await world.api.get('/mails'), stored, world.log];
  expect(JSON.stringify(shown)).not.toContain(password);
  expect((await world.api.put('/mail-server', server)).hasPassword).toBe(true);
  expect((await world.api.put('/mail-server', { ...server, user: 'other' })).hasPassword).toBe(false);

  await world.api.put('/mail-server', { ...server, security: 'tls' });
  const { detail } = await world.api.refusal('POST', '/mail-server/test', { to: DISPATCHER });
  expect(detail).toMatch(/does not start with TLS/);
});
