import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { millisecondsOf, percentile, range, show } from './figures';
import { growFleet } from './fleet';
import { openAlarms, SITES, writeHistory } from './history';
import { type Installation, Stage } from './stage';
import { READY, secondsToReady } from './start';
import { residentMb } from './usage';
import { FLEET_VIEWS, HISTORY_VIEWS, type View } from './views';

const SAMPLES = 20;
const LONGEST_MS = 200;
const CLIENTS = 8;
const REQUESTS = 250;

export function measureLists() {
  return Stage.play(async (stage) => {
    const installation = await stage.startServer();
    const { server, count, sql } = installation;
    await growFleet(installation, SITES);
    await writeHistory(installation);
    assert((await count('readings')) >= 10_000_000);
    const settle = async () => {
      await openAlarms(installation);
      // What Sitewire and Postgres would have done by themselves in the course of the year.
      await sql('SELECT roll_up_alarms()');
      await sql('VACUUM ANALYZE');
      await sql('CHECKPOINT');
    };
    await settle();
    await timeViews(installation, SITES, { ...FLEET_VIEWS, ...HISTORY_VIEWS });
    for (const path of ['/sites/1', '/health/ready']) await requestRate(installation, path);

    await growFleet(installation, SITES * 10);
    await settle();
    await server.stop();
    show(`${SITES * 10} sites: ready`, await secondsToReady(installation), 's', READY);
    await pause(5000);
    show(`${SITES * 10} sites: the server's memory`, residentMb(server.pid!), 'MB', { atMost: 200 });
    await timeViews(installation, SITES * 10, FLEET_VIEWS);
    show(`${SITES * 10} sites: the server's memory after these lists`, residentMb(server.pid!), 'MB');
  });
}

/** Shows the slowest view of each group, and any other that misses the target. */
async function timeViews({ api }: Installation, sites: number, groups: Record<string, View[]>) {
  for (const [group, views] of Object.entries(groups)) {
    const results = [];
    for (const [path, leastItems] of views) {
      const read = async (site: number) => {
        const reply = (await api.get(path.replace('{n}', String(site)))) as { total?: number; items?: unknown[] };
        assert((reply.total ?? reply.items?.length ?? 0) >= leastItems, `${path} gave too little`);
      };
      const times = [];
      for (const site of range(SAMPLES, 1)) times.push(await millisecondsOf(() => read(site)));
      results.push({ path: path.replace(/T[\d:.]+Z/g, ''), ms: percentile(times, 95) });
    }
    results.sort((one, other) => other.ms - one.ms);
    for (const { path, ms } of results.filter(({ ms }, place) => place === 0 || ms > LONGEST_MS)) {
      show(`${sites} sites, ${group}: ${path}`, ms, 'ms', { atMost: LONGEST_MS });
    }
  }
}

/** With a token that is kept in the database, as one made in the console is. */
async function requestRate({ api }: Installation, path: string) {
  const { token } = await api.post('/tokens', { name: `Reader of ${path}`, role: 'viewer' });
  const client = api.with({ Authorization: `Bearer ${token}` });
  const askInTurn = async () => {
    for (let left = REQUESTS; left > 0; left--) await client.get(path);
  };
  const ms = await millisecondsOf(() => Promise.all(range(CLIENTS).map(askInTurn)));
  show(`GET ${path}, ${CLIENTS} clients`, (CLIENTS * REQUESTS * 1000) / ms, 'requests/s', { atLeast: 200 });
}
