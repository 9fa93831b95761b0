import { Injectable } from '@nestjs/common';
import { Clock, DAY, HOUR, SECOND } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { Invalid } from '../../platform/errors';
import { tidy } from '../../profiles/screens/field-value';
import { trendOf } from './reading-history.queries';
import type { Trend, TrendQuery } from './readings.schema';

/** Beyond this, a site that is polled every few seconds has too many readings to go through. */
const LONGEST_RAW_SPAN = 4 * DAY;
const LONGEST_HOURLY_SPAN = 120 * DAY;

/** A field's numbers in steps of equal length, each with its extremes, so that no peak is lost. */
@Injectable()
export class Trends {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  async of(siteId: number, query: TrendQuery): Promise<Trend> {
    const { field, points, to: until = this.clock.fromNow(1), from: since = new Date(until.getTime() - DAY) } = query;
    if (since >= until) throw Invalid.field('from', 'must be before `to`');
    const grain = grainOf(until.getTime() - since.getTime(), points);
    // A summary cannot be split, so the range grows to whole ones.
    const from = new Date(Math.floor(since.getTime() / grain) * grain);
    const to = new Date(Math.ceil(until.getTime() / grain) * grain);
    const step = Math.ceil((to.getTime() - from.getTime()) / points / grain) * grain;
    const steps = { from, to, stepSeconds: step / SECOND, summaryHours: grain < HOUR ? undefined : grain / HOUR };
    const items = await this.database.all(trendOf(siteId, field, steps));
    return { from, to, stepSeconds: step / SECOND, items: items.map((item) => ({ ...item, mean: tidy(item.mean) })) };
  }
}

function grainOf(span: number, points: number): number {
  if (span <= LONGEST_RAW_SPAN) return 1;
  return span > LONGEST_HOURLY_SPAN || span / points >= DAY / 2 ? DAY : HOUR;
}
