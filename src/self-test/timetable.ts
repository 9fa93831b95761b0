import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { Clock, HOUR, MINUTE } from '../../libs/time';
import { Database } from '../platform/database/database';
import { localTime } from '../platform/local-time';
import { Installation } from '../platform/settings/installation';
import { StoredTimetable } from './self-test.entity';

/*
 * All times here are local times as text, such as `2027-03-01T08:00`, which sort correctly. Summer time and a new time
 * zone then need no special case: they are just steps of the clock.
 */

export type TimetableState = Omit<StoredTimetable, 'id'>;

export const CHECK_EVERY = MINUTE;
/** The longest day has 25 hours. */
export const MOST_CHECKS_WITHOUT_RUN = (26 * HOUR) / CHECK_EVERY;
/** How many set times are remembered: more than a week's, at four a day. */
const REMEMBERED = 32;

/** Says when a run is due, and stores which set times have run. */
@Injectable()
export class SelfTestTimetable {
  constructor(
    private readonly database: Database,
    private readonly installation: Installation,
    private readonly clock: Clock,
  ) {}

  /** Starts again from now. No run is made for earlier set times. */
  async restart(): Promise<void> {
    await this.save(startAt(await this.now(), await this.load()));
  }

  /** Tells whether a run is due, and counts it as made. */
  async takeDue(times: string[]): Promise<boolean> {
    const now = await this.now();
    const { isDue, memory } = check((await this.load()) ?? startAt(now, null), times, now);
    await this.save(memory);
    return isDue;
  }

  async nextAt(times: string[], zone: string): Promise<Date | null> {
    return nextTime((await this.load())?.done ?? [], times, this.clock.now(), zone);
  }

  private async now(): Promise<string> {
    return wallTime(this.clock.now(), (await this.installation.get()).timeZone);
  }

  private load(): Promise<TimetableState | null> {
    return this.database.repository(StoredTimetable).findOneBy({ id: 1 });
  }

  private async save(memory: TimetableState): Promise<void> {
    await this.database.repository(StoredTimetable).upsert({ ...memory, id: 1 }, ['id']);
  }
}

export function wallTime(moment: Date, zone: string): string {
  return localTime(moment, zone, "yyyy-MM-dd'T'HH:mm");
}

/** Counts from now, but keeps the list of set times that have run. */
export function startAt(now: string, before: TimetableState | null): TimetableState {
  return { lookedAt: now, done: before?.done ?? [], idleLooks: 0 };
}

/**
 * A run is due when the clock has passed a set time since the last check, and that time has not run before. A wrong
 * clock may have used up times that are still to come, so one is also due after more than a day of checks without a run.
 */
export function check(
  before: TimetableState,
  times: string[],
  now: string,
): { isDue: boolean; memory: TimetableState } {
  const latest = timesAround(now, times, [-1, 0]).findLast((time) => time <= now);
  const isNew = latest !== undefined && latest > (before.lookedAt ?? now) && !before.done.includes(latest);
  const isDue = isNew || before.idleLooks + 1 >= MOST_CHECKS_WITHOUT_RUN;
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
