import { checkRange } from '../../exchange';
import { daysIn } from './clock';

export const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;
export type Weekday = (typeof WEEKDAYS)[number];

type Days =
  /** `weeks` are those of the month, 1 to 5; all five make it every week. */
  | { mode: 'weekly'; weeks: number[]; days: Weekday[] }
  | { mode: 'date'; year: number; month: number; day: number }
  | { mode: 'monthly'; day: number }
  | { mode: 'yearly'; month: number; day: number };

export type TimeSwitch = Days & { hour: number; minute: number; on: boolean };

// The four bytes are one big-endian word (Communication Manual, tables 7.11 and 7.13). Its upper 20 bits give the days.
const MARKER = 0x80000;
const WEEKS = [1, 2, 3, 4, 5];
const BASE_YEAR = 1990;
// Used where the year does not matter. Earlier years are not allowed, since their bits would mean a weekly setting.
const FIRST_YEAR = 1998;
const LEAP_YEAR = 2000;

export function encodeTimeSwitch(setting: TimeSwitch): Buffer {
  if (typeof setting.on !== 'boolean') throw new RangeError('A time switch needs `on` as true or false');
  const time =
    (checkRange('The hour', setting.hour, 0, 23) << 7) |
    (checkRange('The minute', setting.minute, 0, 59) << 1) |
    Number(setting.on);
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(((MARKER | dayBits(setting)) << 12) | time);
  return bytes;
}

function dayBits(days: Days): number {
  switch (days.mode) {
    case 'weekly':
      return weekBits(days.weeks, days.days);
    case 'date':
      return dateBits(0, days.year, days.month, days.day, days.year);
    case 'monthly':
      return dateBits(1, FIRST_YEAR, 1, days.day, LEAP_YEAR);
    case 'yearly':
      return dateBits(2, FIRST_YEAR, days.month, days.day, LEAP_YEAR);
    default:
      throw new RangeError('The mode of a time switch is weekly, date, monthly or yearly');
  }
}

function weekBits(weeks: number[], days: Weekday[]): number {
  let bits = 0;
  for (const week of weeks) bits |= 1 << (6 + checkRange('The week of the month', week, 1, 5));
  for (const day of days) {
    if (!WEEKDAYS.includes(day)) throw new RangeError(`A day is one of ${WEEKDAYS.join(', ')}, not ${day}`);
    bits |= 1 << WEEKDAYS.indexOf(day);
  }
  return bits;
}

function dateBits(repeat: number, year: number, month: number, day: number, calendarYear: number): number {
  return (
    (repeat << 15) |
    ((checkRange('The year', year, FIRST_YEAR, BASE_YEAR + 63) - BASE_YEAR) << 9) |
    (checkRange('The month', month, 1, 12) << 5) |
    checkRange('The day', day, 1, daysIn(calendarYear, month))
  );
}

/** Null if the bytes hold no valid setting. */
export function decodeTimeSwitch(bytes: Buffer): TimeSwitch | null {
  const word = bytes.readUInt32BE();
  const days = decodeDays(word >>> 12);
  if (!days) return null;
  const setting = { ...days, hour: (word >> 7) & 31, minute: (word >> 1) & 63, on: (word & 1) === 1 };
  try {
    encodeTimeSwitch(setting);
    return setting;
  } catch {
    return null;
  }
}

function decodeDays(bits: number): Days | undefined {
  if (bits >> 12 === MARKER >> 12) {
    return {
      mode: 'weekly',
      weeks: WEEKS.filter((week) => (bits >> (6 + week)) & 1),
      days: WEEKDAYS.filter((_, day) => (bits >> day) & 1),
    };
  }
  const [year, month, day] = [BASE_YEAR + ((bits >> 9) & 63), (bits >> 5) & 15, bits & 31];
  const byRepeat: Days[] = [
    { mode: 'date', year, month, day },
    { mode: 'monthly', day },
    { mode: 'yearly', month, day },
  ];
  return byRepeat[(bits ^ MARKER) >> 15];
}
