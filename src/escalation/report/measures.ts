import { MINUTE } from '../../../libs/time';
import { FLOOD } from '../flood';
import type { Report } from './report.schema';

const CHATTER = { raisings: 3, within: 10 * MINUTE };
const STEPS_IN_MINUTES = [10, 60, 6 * 60, 24 * 60];
const MOST_POINTS = 400;

interface Stretch {
  from: number;
  to: number;
}

/** The stretches in which the last ten minutes held more than ten alarms, up to `end`. */
export function floodsOf(times: Float64Array, end: number): Stretch[] {
  const floods: Stretch[] = [];
  for (let index = FLOOD.alarms; index < times.length; index++) {
    const from = times[index] ?? end;
    const to = Math.min((times[index - FLOOD.alarms] ?? 0) + FLOOD.within, end);
    if (to <= from) continue;
    const last = floods.at(-1);
    if (last && from <= last.to) last.to = to;
    else floods.push({ from, to });
  }
  return floods;
}

export function mostInTenMinutes(times: Float64Array): number {
  let most = 0;
  times.forEach((at, index) => {
    if (at - (times[index - most] ?? -Infinity) < FLOOD.within) most++;
  });
  return most;
}

/** Counts by steps of a round length, from the start. */
export function seriesOf(
  times: Float64Array,
  floods: Stretch[],
  from: Date,
  length: number,
): Pick<Report, 'series' | 'stepMinutes'> {
  const stepMinutes = STEPS_IN_MINUTES.find((minutes) => length / (minutes * MINUTE) <= MOST_POINTS) ?? 7 * 24 * 60;
  const step = stepMinutes * MINUTE;
  const points = Array.from({ length: Math.ceil(length / step) }, () => ({ count: 0, flooded: 0 }));
  for (const at of times) {
    const point = points[Math.floor(at / step)];
    if (point) point.count++;
  }
  for (const flood of floods) {
    for (let index = Math.floor(flood.from / step); index * step < flood.to; index++) {
      const point = points[index];
      if (point) point.flooded += Math.min(flood.to, (index + 1) * step) - Math.max(flood.from, index * step);
    }
  }
  const series = points.map(({ count, flooded }, index) => ({
    at: new Date(from.getTime() + index * step),
    count,
    floodMinutes: Math.round(flooded / MINUTE),
  }));
  return { stepMinutes, series };
}

export function timeToAcknowledge(waits: Float64Array): Report['timeToAcknowledge'] {
  const quantile = (share: number): number | null => waits[Math.ceil(share * waits.length) - 1] ?? null;
  return { count: waits.length, medianSeconds: quantile(0.5), p95Seconds: quantile(0.95), longestSeconds: quantile(1) };
}

/** How often one cause was raised for the third time in ten minutes. */
export function chattersOf(times: number[]): number {
  if (times.length < CHATTER.raisings) return 0;
  const sorted = new Float64Array(times).sort();
  let chatters = 0;
  for (let index = CHATTER.raisings - 1; index < sorted.length; index++) {
    if ((sorted[index] ?? 0) - (sorted[index + 1 - CHATTER.raisings] ?? 0) <= CHATTER.within) chatters++;
  }
  return chatters;
}
