import type { RaisingColumns } from '../../alarms/roll-up/roll-up.queries';
import type { Priority } from '../../platform/priority';

/** The raisings of one cause at one site. */
export interface CauseHistory {
  oldestAlarmId: number;
  /** This alarm gives the cause its name. */
  newestAlarmId: number;
  /** In no order. */
  times: number[];
}

/** Each time that an alarm was raised, or raised again, in milliseconds since the start of the period. */
interface Raisings {
  /** The earliest first. */
  times: Float64Array;
  causes: CauseHistory[];
  byPriority: Record<Priority, number>;
  /** Seconds until an acknowledgement, the shortest first. */
  waits: Float64Array;
}

/** Keeps the raisings of the period, and of these sites if any are given. */
export function collectRaisings(blocks: RaisingColumns[], from: Date, to: Date, sites?: Set<number | null>): Raisings {
  const [start, length] = [from.getTime(), to.getTime() - from.getTime()];
  const byPriority = { critical: 0, high: 0, medium: 0, low: 0 };
  const byKeyAndSite = new Map<string, Map<number | null, CauseHistory>>();
  const times: number[] = [];
  const waits: number[] = [];
  for (const block of blocks) {
    block.alarmIds.forEach((alarmId, index) => {
      const at = (block.times[index] ?? 0) - start;
      const siteId = block.siteIds[index] ?? null;
      if (at < 0 || at >= length || (sites && !sites.has(siteId))) return;
      times.push(at);
      byPriority[block.priorities[index] ?? 'low']++;
      const wait = block.waits[index] ?? null;
      if (wait !== null) waits.push(wait);

      const key = block.keys[index] ?? '';
      let bySite = byKeyAndSite.get(key);
      if (!bySite) byKeyAndSite.set(key, (bySite = new Map<number | null, CauseHistory>()));
      let cause = bySite.get(siteId);
      if (!cause) bySite.set(siteId, (cause = { oldestAlarmId: alarmId, newestAlarmId: alarmId, times: [] }));
      cause.oldestAlarmId = Math.min(cause.oldestAlarmId, alarmId);
      cause.newestAlarmId = Math.max(cause.newestAlarmId, alarmId);
      cause.times.push(at);
    });
  }
  const causes = [...byKeyAndSite.values()].flatMap((bySite) => [...bySite.values()]);
  return { times: new Float64Array(times).sort(), causes, byPriority, waits: new Float64Array(waits).sort() };
}
