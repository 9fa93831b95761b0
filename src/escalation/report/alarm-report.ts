import { Injectable } from '@nestjs/common';
import { Clock, DAY, HOUR, MINUTE } from '../../../libs/time';
import { AlarmRaisings } from '../../alarms/roll-up/alarm-raisings';
import { Database } from '../../platform/database/database';
import { Invalid } from '../../platform/errors';
import { chattersOf, floodsOf, mostInTenMinutes, seriesOf, timeToAcknowledge } from './measures';
import { type CauseHistory, collectRaisings } from './raisings';
import { nameRanking, sitesWith, staleAlarms } from './report.queries';
import type { Report, ReportQuery } from './report.schema';

const LONGEST_RANGE_DAYS = 732;
const STALE_AFTER = DAY;
const LISTED = 10;

/** The measures by which ISA-18.2 judges an alarm system. */
@Injectable()
export class AlarmReport {
  constructor(
    private readonly database: Database,
    private readonly raisings: AlarmRaisings,
    private readonly clock: Clock,
  ) {}

  async of({
    to = this.clock.now(),
    from = new Date(to.getTime() - 7 * DAY),
    group,
    siteId,
  }: ReportQuery): Promise<Report> {
    const length = to.getTime() - from.getTime();
    if (length <= 0 || length > LONGEST_RANGE_DAYS * DAY) {
      throw Invalid.field('to', `must be after the start, by at most ${LONGEST_RANGE_DAYS} days`);
    }
    const isFiltered = group !== undefined || siteId !== undefined;
    const siteIds = isFiltered ? (await this.database.all(sitesWith(group, siteId))).map(({ id }) => id) : undefined;
    const [blocks, stale] = await Promise.all([
      this.raisings.around(from, to),
      this.database.all(staleAlarms(this.clock.fromNow(-STALE_AFTER), LISTED, siteIds)),
    ]);
    const { times, causes, byPriority, waits } = collectRaisings(blocks, from, to, siteIds && new Set(siteIds));
    const floods = floodsOf(times, length);
    const flooded = floods.reduce((sum, flood) => sum + flood.to - flood.from, 0);
    return {
      from,
      to,
      total: times.length,
      byPriority,
      perHour: rounded(times.length / (length / HOUR)),
      mostInTenMinutes: mostInTenMinutes(times),
      flood: {
        episodes: floods.length,
        minutes: Math.round(flooded / MINUTE),
        percent: rounded((100 * flooded) / length),
      },
      timeToAcknowledge: timeToAcknowledge(waits),
      stale: { count: stale[0]?.count ?? 0, items: stale },
      chattering: await this.worst(causes, (cause) => chattersOf(cause.times)),
      mostFrequent: await this.worst(causes, (cause) => cause.times.length),
      ...seriesOf(times, floods, from, length),
    };
  }

  /** The causes with the highest counts. If two counts are equal, the older cause comes first. */
  private worst(causes: CauseHistory[], countOf: (cause: CauseHistory) => number): Promise<Report['mostFrequent']> {
    const worst = causes
      .map((cause) => ({ cause, count: countOf(cause) }))
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.count - a.count || a.cause.oldestAlarmId - b.cause.oldestAlarmId)
      .slice(0, LISTED);
    const [ids, counts] = [worst.map(({ cause }) => cause.newestAlarmId), worst.map(({ count }) => count)];
    return this.database.all(nameRanking(ids, counts));
  }
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}
