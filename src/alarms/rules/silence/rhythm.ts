import { HOUR, MINUTE } from '../../../../libs/time';

export interface Rhythm {
  everyMinutes: number;
  /** How long the site may be silent. */
  silentMinutes: number;
}

/** A few test messages on the day of installing must not count as a rhythm. */
const FEWEST_BEATS = 4;
const SHORTEST_SPAN = 2 * HOUR;
const JITTER = 0.15;
/** Of the time that was looked at, this much must have passed in regular intervals. */
const REGULAR_SHARE = 0.6;
const SHORTEST_MARGIN = 15 * MINUTE;

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

/** The rhythm in a site's signs of life. `known` is kept while they show none, so that a failing site stays watched. */
export function rhythmOf(times: number[], known?: Rhythm): Rhythm | undefined {
  const sorted = times.toSorted((a, b) => a - b);
  const gaps = sorted
    .slice(1)
    .map((time, index) => time - (sorted[index] ?? time))
    .sort((a, b) => b - a);
  // One long gap is an outage. A second one is a pause that belongs to the site, such as the night.
  const usual = gaps.length > FEWEST_BEATS ? gaps.slice(1) : gaps;
  const interval = regularInterval(usual) ?? (known && known.everyMinutes * MINUTE);
  if (!interval) return undefined;
  // One lost report should not raise an alarm.
  const allowed = Math.max(2 * interval + Math.max(interval / 4, SHORTEST_MARGIN), 1.25 * (usual[0] ?? 0));
  return { everyMinutes: Math.max(1, Math.round(interval / MINUTE)), silentMinutes: Math.round(allowed / MINUTE) };
}

/** `gaps` has the longest first. Each counts by its length, so that a burst of messages hides no rhythm. */
function regularInterval(gaps: number[]): number | undefined {
  const span = sum(gaps);
  let passed = 0;
  const typical = gaps.find((gap) => (passed += gap) >= span / 2) ?? 0;
  const beats = gaps.filter((gap) => Math.abs(gap - typical) <= JITTER * typical);
  const isRegular = beats.length >= FEWEST_BEATS && span >= SHORTEST_SPAN && sum(beats) >= REGULAR_SHARE * span;
  return isRegular ? typical : undefined;
}
