import { setTimeout as pause } from 'node:timers/promises';
import { faults, hostOnPty, type Host, Network, SimulatedModem } from '../../libs/simulator';
import { SystemClock } from '../../libs/time';
import { DISPATCHER, eventually, OUR_NUMBER } from '../world';
import { Mailbox } from '../world/mailbox';
import { fastScratchFolder } from '../world/scratch';
import { ServerProcess } from '../world/server-process';

const SITE = '+4915112345678';

let folder: ReturnType<typeof fastScratchFolder>;
let network: Network;
let modem: SimulatedModem;
let port: Host;
let mailbox: Mailbox;
let server: ServerProcess;

beforeEach(async () => {
  folder = fastScratchFolder();
  network = new Network(new SystemClock());
  modem = new SimulatedModem(network, { number: OUR_NUMBER, baud: 115200 });
  [port, mailbox] = await Promise.all([hostOnPty(modem.serve), Mailbox.open()]);
  server = new ServerProcess({
    SITEWIRE_DATA_DIR: folder.path,
    SITEWIRE_MODEM: port.address,
    SITEWIRE_ADMIN_EMAIL: DISPATCHER,
    SMTP_URL: mailbox.url,
  });
  await server.start();
});

afterEach(async () => {
  await server.stop();
  modem.close();
  network.close();
  await Promise.all([port.close(), mailbox.close()]);
  folder.remove();
});

const killAndStart = () => server.kill().then(() => server.start());

it('loses none and doubles none of 300 messages, killed in mid-listing, mid-commit and mid-delete', async () => {
  await server.api.post('/sites', { name: 'North well', kind: 'alpha2', phone: SITE });
  const texts = Array.from({ length: 300 }, (_, n) => (n % 25 === 0 ? `Long ${n} `.padEnd(200, '.') : `FAULT ${n}`));
  for (const text of texts) network.sendText(SITE, OUR_NUMBER, text);

  const moments = [
    [/CMGL/, 5],
    [/CMGD/, 0],
    [/CMGL/, 150],
    [/CMGD/, 3],
    [/CMGL/, 300],
    [/CMGD/, 20],
  ] as const;
  for (const [command, delay] of moments) {
    await new Promise<void>((resolve) => modem.on('command', (line) => command.test(line) && resolve()));
    await pause(delay);
    await server.kill();
    expect(network.waitingFor(OUR_NUMBER)).toBeGreaterThan(0);
    await server.start();
  }

  // Bit by bit, so that only a standstill runs into a time limit, however busy the machine is.
  for (let stored = 25; stored < texts.length; stored += 25) {
    await eventually(async () => {
      const [newest] = (await server.api.get('/messages?limit=1')).items;
      expect(newest?.id).toBeGreaterThanOrEqual(stored);
    }, 60_000);
  }
  await eventually(async () => {
    expect(modem.storage.messages).toEqual([]);
    expect((await server.api.items('/messages?direction=in')).map(({ text }) => text).sort()).toEqual(texts.toSorted());
  }, 90_000);
  expect((await server.api.items('/alarms')).map(({ repeats }) => repeats)).toEqual(texts.map(() => 0));
}, 600_000);

it('sends a mail that was refused, and one that was in flight, after the kill', async () => {
  await server.api.post('/sites', { name: 'North well', kind: 'alpha2', phone: SITE });
  for (const [mood, count] of [
    ['refuse', 'refusals'],
    ['stall', 'stalls'],
  ] as const) {
    mailbox.mood = mood;
    network.sendText(SITE, OUR_NUMBER, `FAULT ${mood}`);
    await eventually(() => expect(mailbox[count]).toBeGreaterThan(0));
    await server.kill();
    mailbox.mood = 'accept';
    await server.start();
    await mailbox.expect({ subject: /North well/, text: new RegExp(mood) }, 30_000);
  }
}, 120_000);

it('calls a send unknown that was in flight at the kill, does not repeat it, and sends the rest', async () => {
  modem.play(faults.unansweredSend({ times: 1 }));
  for (const text of ['In flight', 'Waiting']) await server.api.post('/messages', { to: '+4917012345678', text });
  await eventually(() => expect(network.texts).toHaveLength(1));
  await killAndStart();

  await eventually(async () =>
    expect(await server.api.items('/messages')).toMatchObject([{ state: 'delivered' }, { state: 'unknown' }]),
  );
  expect(network.texts.map(({ text }) => text)).toEqual(['In flight', 'Waiting']);
}, 120_000);
