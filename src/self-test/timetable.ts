import { DateTime } from 'luxon';
import { HOUR, MINUTE } from '../../libs/time';
import { localTime } from '../platform/local-time';
import type { TimetableMemory } from './self-test.entity';

/*
 * Everything here is a reading of the wall clock, as in `2027-03-01T08:00`, and sorts as text. Summer time and a new
 * time zone are then steps of the clock like any other.
 */

export type Memory = Omit<TimetableMemory, 'id'>;

export const LOOK_EVERY = MINUTE;
/** The longest day has 25 hours. */
export const MOST_IDLE_LOOKS = (26 * HOUR) / LOOK_EVERY;
/** More than a week of the fullest timetable. */
const REMEMBERED = 32;

export function wallTime(moment: Date, zone: string): string {
  return localTime(moment, zone, "yyyy-MM-dd'T'HH:mm");
}

/** Counts from now, and still knows what has run. */
export function startAt(now: string, before: Memory | null): Memory {
  return { lookedAt: now, done: before?.done ?? [], idleLooks: 0 };
}

/**
 * A run is due when the clock has passed a set time since the last look, and that time has not run before. A wrong
 * clock may have used up times that are still to come, so one is also due after more than a day of looks without any.
 */
export function look(before: Memory, times: string[], now: string): { isDue: boolean; memory: Memory } {
  const latest = timesAround(now, times, [-1, 0]).findLast((time) => time <= now);
  const isNew = latest !== undefined && latest > (before.lookedAt ?? now) && !before.done.includes(latest);
  const isDue = isNew || before.idleLooks + 1 >= MOST_IDLE_LOOKS;
  const done = isNew ? [...before.done, latest].slice(-REMEMBERED) : before.done;
  return { isDue, memory: { lookedAt: now, done, idleLooks: isDue ? 0 : before.idleLooks + 1 } };
}

/** The next set time of today or tomorrow that will run. */
export function nextTime(done: string[], times: string[], moment: Date, zone: string): Date | null {
  const now = wallTime(moment, zone);
  const next = timesAround(now, times, [0, 1]).find((time) => time > now && !done.includes(time));
  return next === undefined ? null : DateTime.fromISO(next, { zone }).toJSDate();
}

function timesAround(now: string, times: string[], dayOffsets: number[]): string[] {
  const today = DateTime.fromISO(now, { zone: 'utc' });
  return dayOffsets.flatMap((days) => times.map((time) => `${today.plus({ days }).toISODate()}T${time}`)).sort();
}
