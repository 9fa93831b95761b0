import { CronTime } from 'cron';
import { DateTime } from 'luxon';
import { MINUTE } from '../../../libs/time';

/** A cron expression, or one date and time such as `2027-03-01T08:00`. Both are read on a site's wall clock. */
interface ScheduleTiming {
  cron: string | null;
  once: string | null;
}

interface DueTime {
  at: Date;
  /** The time on the wall clock. */
  slot: string;
}

export function cronProblem(expression: string): string | undefined {
  if (expression.split(/\s+/).length !== 5) return 'must have five fields: minute, hour, day, month and weekday';
  const { error } = CronTime.validateCronExpression(expression);
  if (error) return `is not a cron expression (${error.message})`;
  try {
    new CronTime(expression, 'utc').getNextDateFrom(DateTime.utc(), 'utc');
    return undefined;
  } catch {
    return 'names a day that never comes';
  }
}

/**
 * The times after `after`, in order. The expression is stepped through on a clock that never changes, and only then
 * placed in the zone: when daylight saving repeats a time it runs the first time, and a skipped time runs at the change.
 */
function* occurrences({ cron, once }: ScheduleTiming, zone: string, after: Date): Generator<DueTime, undefined> {
  const times = cron === null ? undefined : new CronTime(cron, 'utc');
  let wall: DateTime = DateTime.fromJSDate(after, { zone }).setZone('utc', { keepLocalTime: true });
  let last = after;
  do {
    wall = times ? times.getNextDateFrom(wall, 'utc') : DateTime.fromISO(once ?? '', { zone: 'utc' });
    const at = instantOf(wall, zone);
    if (at <= last) continue;
    last = at;
    yield { at, slot: wall.toFormat("yyyy-MM-dd'T'HH:mm") };
  } while (times);
}

export function nextTimes(timing: ScheduleTiming, zone: string, after: Date, count: number): Date[] {
  const times: Date[] = [];
  for (const { at } of occurrences(timing, zone, after)) if (times.push(at) === count) break;
  return times;
}

/** The search starts near the end and widens, so that its cost does not grow with a downtime. */
export function latestBetween(timing: ScheduleTiming, zone: string, after: Date, until: Date): DueTime | undefined {
  for (let reach = MINUTE; ; reach *= 4) {
    const from = new Date(Math.max(after.getTime(), until.getTime() - reach));
    let latest: DueTime | undefined;
    for (const occurrence of occurrences(timing, zone, from)) {
      if (occurrence.at > until) break;
      latest = occurrence;
    }
    if (latest || from <= after) return latest;
  }
}

function instantOf(wall: DateTime, zone: string): Date {
  for (let tried = wall; ; tried = tried.plus(MINUTE)) {
    const placed = DateTime.fromObject(tried.toObject(), { zone });
    if (placed.day !== tried.day || placed.hour !== tried.hour || placed.minute !== tried.minute) continue;
    return new Date(Math.min(...placed.getPossibleOffsets().map((possible) => possible.toMillis())));
  }
}
