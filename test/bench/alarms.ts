import { setTimeout as pause } from 'node:timers/promises';
import type { SimulatedModem } from '../../libs/simulator';
import type { Mailbox } from '../world/mailbox';
import { median, range, show } from './figures';
import { FAULT, growFleet, nameOfSite, phoneOfSite } from './fleet';
import { Stage, until } from './stage';
import { drain } from './traffic';

const LONE_ALARMS = 50;
const FLOOD = 1000;

export async function measureAlarms() {
  await Stage.play(toMailServer);
  await Stage.play(flood);
}

/** From a site's fault landing in the modem until the mail server has the last byte of its mail. */
export async function alarmMs(site: number, modem: SimulatedModem, { mails }: Mailbox) {
  const find = () => mails.find(({ subject }) => subject.includes(nameOfSite(site)));
  const start = performance.now();
  modem.network.sendText(phoneOfSite(site), modem.number, FAULT);
  await until('the mail', () => find() !== undefined, 20);
  return find()!.arrivedAt - start;
}

async function toMailServer(stage: Stage) {
  const installation = await stage.startWithModem(115200);
  const { mailbox, modem, sql } = installation;
  await growFleet(installation, 5000);
  const delays = [];
  for (const site of range(LONE_ALARMS, 1)) {
    // Beyond ten alarms in ten minutes, mails are bundled. So the earlier ones are moved into the past.
    await sql(`UPDATE alarm_events SET at = at - interval '1 hour';
      UPDATE dispatches SET created_at = created_at - interval '1 hour'`);
    await pause(300);
    delays.push(await alarmMs(site, modem, mailbox));
  }
  show(`modem to mail server, median of ${LONE_ALARMS}`, median(delays), 'ms', { atMost: 50 });
  show('modem to mail server, median of the first 10 after a start', median(delays.slice(0, 10)), 'ms');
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
