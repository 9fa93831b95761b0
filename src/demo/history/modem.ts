import { describeSignal } from '../../../libs/gsm';
import { HOUR, MINUTE, SECOND } from '../../../libs/time';
import type { Application } from '../../application';
import { Call } from '../../calls/call.entity';
import { Database } from '../../platform/database/database';
import { type DemoSite, HISTORY } from '../fleet';
import { demoNumber } from '../simulation';

const SAMPLE_EVERY = 5 * MINUTE;

/** A signal that drifts through the day, and fades once in heavy rain. */
export async function addPastSignal(server: Application, modemId: number, now: number): Promise<void> {
  const samples = Array.from({ length: HISTORY / SAMPLE_EVERY }, (_, index) => {
    const hoursAgo = ((index + 1) * SAMPLE_EVERY) / HOUR;
    const rain = 12 * Math.exp(-((hoursAgo - 15) ** 2) / 2);
    const signal = describeSignal(Math.round(20 + 2 * Math.sin(hoursAgo / 4) + Math.sin(index * 1.7) - rain));
    return { at: new Date(now - (index + 1) * SAMPLE_EVERY), ...signal };
  });
  await server.get(Database).rows(
    `INSERT INTO modem_signals (modem_id, at, percent, dbm)
     SELECT $1, * FROM unnest($2::timestamptz[], $3::smallint[], $4::smallint[])`,
    [modemId, samples.map(({ at }) => at), samples.map(({ percent }) => percent), samples.map(({ dbm }) => dbm)],
  );
}

/** Rings that asked sites for a report, and a stranger's call. */
export async function addPastCalls(
  server: Application,
  fleet: DemoSite[],
  modemId: number,
  now: number,
): Promise<void> {
  const lasting = (hoursAgo: number, seconds: number): Partial<Call> => {
    const startedAt = new Date(now - hoursAgo * HOUR);
    const endedAt = new Date(startedAt.getTime() + seconds * SECOND);
    return { kind: 'ring', modemId, withheld: false, createdAt: startedAt, startedAt, endedAt };
  };
  const rings = fleet.slice(0, 6).map(({ site }, index): Partial<Call> => {
    const state = index === 3 ? 'busy' : 'rang';
    const whom = { siteId: site.id, number: site.phone };
    return { ...lasting(150 - index * 26.3, 20), ...whom, direction: 'out', state, ringSeconds: 20 };
  });
  const stranger: Partial<Call> = {
    ...lasting(4.2, 14),
    direction: 'in',
    state: 'missed',
    number: demoNumber(777),
    rings: 3,
  };
  await server
    .get(Database)
    .repository(Call)
    .insert([...rings, stranger]);
}
