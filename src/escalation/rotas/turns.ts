import { DAY } from '../../../libs/time';
import type { Shift } from './rotas.schema';

type Turns = Pick<Shift, 'days' | 'contactIds' | 'turnDays' | 'turnShifts'>;

const WEEK = 7;

/** Days are counted from 1970-01-01 as dates in UTC, where all are equally long. */
export function dayNumberOf(isoDate: string): number {
  return Date.parse(isoDate) / DAY;
}

/** Who has the shift that starts on this day; nobody if none does. Before `firstDay` the turns run backwards. */
export function whoseTurn(shift: Turns, firstDay: number, day: number): number | undefined {
  if (!runsOn(shift, day)) return undefined;
  const { contactIds, turnDays, turnShifts } = shift;
  const turn = turnShifts ? shiftsBetween(shift, firstDay, day) / turnShifts : (day - firstDay) / turnDays;
  return contactIds.at(Math.floor(turn) % contactIds.length);
}

/** The listed contacts whose turns all fall on days when the shift does not run. */
export function neverInTurn(shift: Turns, firstDay: number): number[] {
  const { contactIds, turnDays, turnShifts } = shift;
  // A turn that is counted in shifts always has a shift in it.
  if (turnShifts || turnDays >= WEEK) return [];
  const waiting = new Set(contactIds);
  // After seven rounds the same people meet the same weekdays again.
  const end = firstDay + WEEK * turnDays * contactIds.length;
  for (let day = firstDay; day < end && waiting.size > 0; day++) {
    const contactId = whoseTurn(shift, firstDay, day);
    if (contactId !== undefined) waiting.delete(contactId);
  }
  return [...waiting];
}

function runsOn({ days }: Turns, day: number): boolean {
  return days.includes(new Date(day * DAY).getUTCDay() || WEEK);
}

/** How many start on `from` or later, and before `to`. Negative if `to` is the earlier day. */
function shiftsBetween(shift: Turns, from: number, to: number): number {
  const weeks = Math.floor((to - from) / WEEK);
  let count = weeks * new Set(shift.days).size;
  for (let day = from + weeks * WEEK; day < to; day++) if (runsOn(shift, day)) count++;
  return count;
}
