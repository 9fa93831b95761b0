import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ListenerSettings } from '../../src/mail-gateway/listener/listener-settings';
import { SmtpListener } from '../../src/mail-gateway/listener/smtp-listener';
import { Environment } from '../../src/platform/settings/environment';
import { PasswordsService } from '../../src/users/passwords.service';
import { freePort } from '../own-postgres/daemon';
import { eventually, newWorld, type World } from '../world';
import { makeCertificate } from '../world/certificate';
import { scratchFolder } from '../world/scratch';
import { addAccount, at, clientOf, listeningWorld, LOG, MONITOR, PHONE } from './gateway';

const ACCOUNTS = '/mail-gateway/accounts';
const folder = scratchFolder();
afterAll(folder.remove);
const { certFile: CERT, keyFile: KEY } = makeCertificate(folder.path);
const TLS_FILES = { SITEWIRE_GATEWAY_TLS_CERT: CERT, SITEWIRE_GATEWAY_TLS_KEY: KEY };

/** For what must happen in mid-session. */
async function session(world: World, port: number) {
  const socket = connect(port, '127.0.0.1').on('error', () => undefined);
  world.atEnd(() => socket.destroy());
  const lines = createInterface(socket)[Symbol.asyncIterator]();
  const answer = async (): Promise<string> => {
    const { value = '' } = await lines.next();
    return value[3] === '-' ? answer() : value;
  };
  const say = (line: string) => (socket.write(`${line}\r\n`), answer());
  const start = async ({ name, password }: { name: string; password: string }) => {
    await say('EHLO client.example.org');
    await say(`AUTH PLAIN ${btoa(`\0${name}\0${password}`)}`);
    await say(`MAIL FROM:<${MONITOR}>`);
    await say(`RCPT TO:<${at(PHONE)}>`);
  };
  return { greeting: await answer(), say, start, socket };
}

it('is off unless it is given a port', async () => {
  const world = await newWorld({ modem: false });
  expect(await world.api.get('/mail-gateway/listener')).toMatchObject({ listening: false, port: null });
  expect((await (await world.as('operator')).refusal('POST', ACCOUNTS, { name: 'own' })).status).toBe(403);
});

it('is open, and the first administrator is there, before the server says that it is ready', async () => {
  const port = await freePort();
  const answers: number[] = [];
  const askBefore = (service: object, step: string) => {
    const prototype = service as Record<string, () => Promise<unknown>>;
    const original = prototype[step];
    return jest.spyOn(prototype, step).mockImplementation(async function (this: unknown) {
      answers.push((await fetch(`http://127.0.0.1:${port}/health/ready`)).status);
      return original.call(this);
    });
  };
  const spies = [askBefore(PasswordsService.prototype, 'firstLink'), askBefore(SmtpListener.prototype, 'start')];
  const world = await listeningWorld({ modem: false, settings: { PORT: String(port) } }).finally(() => {
    for (const spy of spies) spy.mockRestore();
  });
  expect(answers).toEqual([503, 503]);
  expect(await world.api.get('/health/ready')).toEqual({ status: 'ok' });
});

it('stops the start when its port is taken', async () => {
  const world = await listeningWorld({ modem: false });
  const { port } = await world.api.get('/mail-gateway/listener');
  await expect(world.addServer({ SITEWIRE_GATEWAY_PORT: String(port) })).rejects.toThrow(/GATEWAY_PORT: .*EADDRINUSE/);
});

it('needs a login, and takes a new password or a removal at once', async () => {
  const world = await listeningWorld({ modem: false });
  const account = await addAccount(world);
  const attempt = async (login?: { name: string; password: string }, options?: object) =>
    (await clientOf(world.api, login, options)).send({ text: 'Hello' });
  expect(await attempt()).toMatch(/^530/);
  expect(await attempt({ name: account.password, password: 'monitor' })).toMatch(/^535/);
  expect(await attempt(account, { requireTLS: true })).toMatch(/^50\d/);
  expect(JSON.stringify([await world.api.items(LOG), await world.api.items(ACCOUNTS)])).not.toContain(account.password);
  expect((await world.api.refusal('POST', ACCOUNTS, { name: 'Monitor' })).status).toBe(409);

  const open = await session(world, account.port);
  await open.start(account);
  const renewed = await world.api.post(`${ACCOUNTS}/${account.id}/password`);
  await open.say('DATA');
  expect(await open.say('\r\nHello\r\n.')).toMatch(/^421/);
  for (let failures = 1; failures < 10; failures++) expect(await attempt(account)).toMatch(/^535/);
  expect(await attempt(account)).toMatch(/^421 Too many failed logins/);
  expect(await attempt(renewed)).toMatch(/^250/);
  await world.api.delete(`${ACCOUNTS}/${account.id}`);
  expect(await attempt(renewed)).not.toMatch(/^250/);
});

it('offers STARTTLS, and demands it of a client that is not trusted with plaintext', async () => {
  const copy = join(folder.path, 'gateway.crt');
  copyFileSync(CERT, copy);
  const world = await listeningWorld({ modem: false, settings: { ...TLS_FILES, SITEWIRE_GATEWAY_TLS_CERT: copy } });
  // Tests stay on loopback, so it stands in for the network here.
  jest.spyOn(world.service(ListenerSettings), 'takesPlaintextFrom').mockReturnValue(false);
  const account = await addAccount(world, {}, { requireTLS: true, tls: { ca: readFileSync(CERT) } });
  expect(await account.send({ text: 'Hello' })).toMatch(/^250/);
  expect(await (await clientOf(world.api, account, { ignoreTLS: true })).send({ text: 'Hello' })).toMatch(/^538/);

  await world.advance({ hours: 1 });
  expect(await account.send({ text: 'After reading the files again' })).toMatch(/^250/);
  writeFileSync(copy, 'half written');
  await world.advance({ hours: 1 });
  expect(await account.send({ text: 'With the earlier certificate' })).toMatch(/^250/);
  expect(world.log.filter(({ msg }) => /earlier certificate stays/.test(msg))).toHaveLength(1);
});

it('answers 4xx while the database is away, and keeps nothing of a mail that breaks off', async () => {
  const world = await listeningWorld({ modem: false });
  const account = await addAccount(world);
  const [broken, open] = await Promise.all([session(world, account.port), session(world, account.port)]);
  for (const client of [broken, open]) await client.start(account).then(() => client.say('DATA'));
  broken.socket.end('Subject: Half\r\n\r\nof a');
  await once(broken.socket, 'close');

  const comeBack = await world.database.goAway();
  expect(await open.say('\r\nHello\r\n.')).toMatch(/^451/);
  expect(await account.send({ text: 'Hello' })).toMatch(/^454/);
  await comeBack();
  await eventually(async () => expect(await account.send({ text: 'Hello' })).toMatch(/^250/));
  expect(await world.api.items('/messages')).toMatchObject([{ text: 'Hello', state: 'queued' }]);
});

it('knows a sender in an international domain, and limits recipients and connections', async () => {
  const world = await listeningWorld({ modem: false });
  const southern = await addAccount(world, { name: 'south', allowedSenders: ['*@xn--sd-xka.example.org'] });
  expect(await southern.send({ from: 'ups@xn--sd-xka.example.org', text: 'Hello' })).toMatch(/^250/);
  const account = await addAccount(world);
  const first = await session(world, account.port);
  await first.start(account);
  for (let count = 2; count <= 20; count++)
    expect(await first.say(`RCPT TO:<${at(world.newNumber())}>`)).toMatch(/^250/);
  expect(await first.say(`RCPT TO:<${at(world.newNumber())}>`)).toMatch(/^452/);

  const others = await Promise.all(Array.from({ length: 19 }, () => session(world, account.port)));
  expect(others.filter(({ greeting }) => greeting.startsWith('220'))).toHaveLength(19);
  expect((await session(world, account.port)).greeting).toMatch(/^421/);
  for (const { socket } of [first, ...others]) socket.destroy();
});

describe('settings', () => {
  const read = (variables: object) =>
    new ListenerSettings(new Environment({ SITEWIRE_GATEWAY_PORT: '2525', ...variables }));

  it.each([
    [{ SITEWIRE_GATEWAY_PORT: 'smtp' }, /SITEWIRE_GATEWAY_PORT/],
    [{ SITEWIRE_GATEWAY_HOST: 'all' }, /SITEWIRE_GATEWAY_HOST/],
    [{ SITEWIRE_GATEWAY_HOST: '0.0.0.0' }, /SITEWIRE_GATEWAY_TLS_CERT: is needed/],
    [{ SITEWIRE_GATEWAY_TLS_CERT: CERT }, /SITEWIRE_GATEWAY_TLS_KEY: is needed/],
    [{ ...TLS_FILES, SITEWIRE_GATEWAY_TLS_CERT: `${CERT}.missing` }, /SITEWIRE_GATEWAY_TLS_CERT: ENOENT/],
    [{ ...TLS_FILES, SITEWIRE_GATEWAY_TLS_KEY: CERT }, /SITEWIRE_GATEWAY_TLS_KEY: .* holds no private key/],
  ])('names what is wrong in case %#', (variables, message) => {
    expect(() => read(variables).readCertificate()).toThrow(message);
  });

  it('reads a key that an editor saved as UTF-16', () => {
    const file = join(folder.path, 'gateway.key');
    writeFileSync(file, `\ufeff${readFileSync(KEY, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');
    const pems = read({ ...TLS_FILES, SITEWIRE_GATEWAY_TLS_KEY: file }).readCertificate();
    expect(pems).toEqual(read(TLS_FILES).readCertificate());
  });

  it('trusts only loopback with plaintext, unless told otherwise', () => {
    const clients = ['127.0.0.1', '::1', '::ffff:127.0.0.1', '192.0.2.1', '::ffff:192.0.2.1', '2001:db8::1', ''];
    expect(clients.filter((client) => read({}).takesPlaintextFrom(client))).toEqual(clients.slice(0, 3));
    expect(read({ SITEWIRE_GATEWAY_ALLOW_PLAINTEXT: 'true' }).takesPlaintextFrom('192.0.2.1')).toBe(true);
  });
});
