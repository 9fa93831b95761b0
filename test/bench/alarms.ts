import { setTimeout as pause } from 'node:timers/promises';
import { median, range, show } from './figures';
import { FAULT, growFleet, nameOfSite, phoneOfSite } from './fleet';
import { Stage, until } from './stage';
import { drain } from './traffic';

// Beyond ten alarms in ten minutes, mails are bundled.
const LONE_ALARMS = 10;
const FLOOD = 1000;

export async function measureAlarms() {
  await Stage.play(toMailServer);
  await Stage.play(flood);
}

async function toMailServer(stage: Stage) {
  const installation = await stage.startWithModem(115200);
  const { mailbox, modem } = installation;
  await growFleet(installation, 5000);
  const delays = [];
  for (const site of range(LONE_ALARMS, 1)) {
    await pause(300);
    const start = performance.now();
    stage.network.sendText(phoneOfSite(site), modem.number, FAULT);
    await until('the mail', () => mailbox.mails.some(({ subject }) => subject.includes(nameOfSite(site))), 1);
    delays.push(performance.now() - start);
  }
  show('modem to mail server, median', median(delays), 'ms', { atMost: 50 });
  show('modem to mail server, the first after a start', delays[0]!, 'ms');
}

async function flood(stage: Stage) {
  const installation = await stage.startWithModem(115200);
  const { mailbox, modem, count } = installation;
  await growFleet(installation, FLOOD);
  const sites = range(FLOOD, 1);
  const start = performance.now();
  const seconds = () => (performance.now() - start) / 1000;
  await drain(
    modem,
    sites.map((site) => ({ from: phoneOfSite(site), text: FAULT })),
  );
  await until('the alarms', async () => (await count(`alarms WHERE name = 'Pump fault'`)) === FLOOD);
  show(`${FLOOD} sites at once through one modem: all alarms stored`, seconds(), 's');
  await until('every site to be named in a mail', () => {
    const named = new Set(mailbox.mails.flatMap(({ text }) => text.match(/Station \d+/g) ?? []));
    return sites.every((site) => named.has(nameOfSite(site)));
  });
  show(`${FLOOD} sites at once: all notified, in ${mailbox.mails.length} mails`, seconds(), 's');
}
