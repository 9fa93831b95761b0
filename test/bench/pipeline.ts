import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { Client } from 'pg';
import { HOUR } from '../../libs/time';
import { alarmMs } from './alarms';
import { median, range, show } from './figures';
import { growFleet, phoneOfSite, statusScreen } from './fleet';
import { Stage, until, untilModems } from './stage';
import { drain } from './traffic';
import { cpuMsDuring } from './usage';

const FLEETS = [500, 5000, 50_000];
const MODEMS = 6;
const FAST_BAUD = 921600;
const MESSAGES = 6000;
const READINGS_A_MESSAGE = 4;
// Beyond ten alarms in ten minutes, mails are bundled.
const ALARMS_A_FLOOD = 3;
const ALARM_SITES = FLEETS.length * ALARMS_A_FLOOD;

/** Floods of status screens through several modems, with the pump station's rules judged on each. */
export const measurePipeline = () => Stage.play(floods);

async function floods(stage: Stage) {
  const installation = await stage.startWithModem(115200);
  const { api, count, mailbox, server, url, modem: quietModem } = installation;
  const busy = await Promise.all(range(MODEMS).map(() => stage.addModem(FAST_BAUD)));
  for (const { modem, host } of busy)
    await api.post('/modems', { name: modem.number, address: host.address, line: { baudRate: FAST_BAUD } });
  await untilModems(installation, 'ready');

  // One connection for all looks, since opening one for each would take processor time from the flood.
  const watcher = new Client(url);
  await watcher.connect();
  stage.atEnd(() => watcher.end());

  // The stamps rise, as those of a real site do, and all lie in the past.
  const firstStamp = Date.now() - HOUR;
  let sent = 0;
  const flood = async (size: number) => {
    const siteOf = (index: number) => 1 + ALARM_SITES + ((index * 7919) % (size - ALARM_SITES));
    const backlogs = busy.map((_, modem) =>
      range(MESSAGES)
        .filter((index) => siteOf(index) % MODEMS === modem)
        .map((index) => ({
          from: phoneOfSite(siteOf(index)),
          text: statusScreen(++sent),
          sentAt: new Date(firstStamp + sent * 50),
        })),
    );
    const draining = Promise.all(busy.map(({ modem }, index) => drain(modem, backlogs[index]!)));
    // Only now, since the simulator has just spent time on encoding the messages, and has sent none yet.
    const start = performance.now();
    await draining;
    const waiting = () => watcher.query(`SELECT FROM jobs WHERE lane = 'intake' ORDER BY run_at, id LIMIT 1`);
    await until('the readings', async () => (await waiting()).rowCount === 0, 50);
    return performance.now() - start;
  };

  let alarmSite = 0;
  const costs = [];
  const delays: number[] = [];
  for (const size of FLEETS) {
    await growFleet(installation, size);
    // A site's first message makes its series, and the first flood warms the compiler up.
    await flood(size);
    let ms = 0;
    const used = await cpuMsDuring(server.pid!, async () => (ms = await flood(size)));
    show(`${size} sites: turned into readings`, (MESSAGES * 1000) / ms, 'messages/s', { atLeast: 1000 });
    costs.push((used.server + used.postgres) / MESSAGES);
    const flat = costs.length > 1 ? { atMost: costs[0]! * 1.25 } : undefined;
    show(`${size} sites: processor time for a message`, costs.at(-1)!, 'ms', flat);

    let isOver = false;
    const flooding = flood(size).then(() => (isOver = true));
    for (let alarm = 0; alarm < ALARMS_A_FLOOD; alarm++) {
      await pause(500);
      assert(!isOver, 'The flood ended before the alarms were sent');
      delays.push(await alarmMs(++alarmSite, quietModem, mailbox));
    }
    await flooding;
  }
  show(`an alarm in mid-flood, modem to mail server, median of ${delays.length}`, median(delays), 'ms', {
    atMost: 250,
  });
  show('the slowest of them', Math.max(...delays), 'ms');
  const ofFloods = `readings JOIN series ON id = series_id WHERE site_id > ${ALARM_SITES}`;
  assert.equal(await count(ofFloods), sent * READINGS_A_MESSAGE);
  assert.equal(await count('alarms'), ALARM_SITES);
}
