import { z } from 'zod';
import { encodeValue, parseDevice, type TimeSwitch, WEEKDAYS } from '../../../../libs/alpha2/protocol';
import { parseSwitch, passing, problemIn } from '../../../remote-access/steps';

const moment = { hour: z.int().min(0).max(23), minute: z.int().min(0).max(59), on: z.boolean() };
const month = z.int().min(1).max(12);
const day = z.int().min(1).max(31);

export const timeSwitchSchema = z
  .discriminatedUnion('mode', [
    z.strictObject({
      mode: z.literal('weekly'),
      weeks: z.array(z.int().min(1).max(5)).max(5).describe('Weeks of the month; all five for every week.'),
      days: z.array(z.enum(WEEKDAYS)).max(7),
      ...moment,
    }),
    z.strictObject({ mode: z.literal('date'), year: z.int().min(1998).max(2053), month, day, ...moment }),
    z.strictObject({ mode: z.literal('monthly'), day, ...moment }),
    z.strictObject({ mode: z.literal('yearly'), month, day, ...moment }),
  ])
  .superRefine(passing((setting) => encodeValue(parseDevice('TS1'), setting)))
  .meta({ id: 'TimeSwitch' });

const FORMS =
  'weekly 1,2,3,4,5 mon,fri 06:30 ON; date 2027-02-20 12:00 OFF; monthly 25 08:35 ON; yearly 12-24 18:15 ON';
const NONE = '-';

const twoDigits = (number: number): string => String(number).padStart(2, '0');

export function formatTimeSwitch(setting: TimeSwitch): string {
  const { mode, hour, minute, on } = setting;
  return `${mode} ${formatDays(setting)} ${twoDigits(hour)}:${twoDigits(minute)} ${on ? 'ON' : 'OFF'}`;
}

function formatDays(setting: TimeSwitch): string {
  switch (setting.mode) {
    case 'weekly':
      return `${setting.weeks.join() || NONE} ${setting.days.join() || NONE}`;
    case 'date':
      return `${setting.year}-${twoDigits(setting.month)}-${twoDigits(setting.day)}`;
    case 'monthly':
      return String(setting.day);
    case 'yearly':
      return `${twoDigits(setting.month)}-${twoDigits(setting.day)}`;
  }
}

export function parseTimeSwitch(text: string): TimeSwitch {
  const [mode, ...words] = text.trim().toLowerCase().split(/\s+/);
  const [position = '', time = ''] = [words.pop(), words.pop()];
  const [, hour, minute] = /^(\d\d?):(\d\d)$/.exec(time) ?? [];
  const days = parseDays(mode, words);
  const wrong = new RangeError(`"${text}" is no valid time switch. They are written like: ${FORMS}`);
  if (problemIn(() => parseSwitch('', position))) throw wrong;
  const moment = { hour: Number(hour), minute: Number(minute), on: parseSwitch('', position) };
  const { data } = timeSwitchSchema.safeParse({ mode, ...days, ...moment });
  if (!data) throw wrong;
  return data;
}

function parseDays(mode: string | undefined, words: string[]): object {
  const [first = '', second = ''] = words;
  const list = (word: string): string[] => (word === NONE ? [] : word.split(','));
  if (words.length !== (mode === 'weekly' ? 2 : 1)) return {};
  if (mode === 'weekly') return { weeks: list(first).map(Number), days: list(second) };
  // The parts are taken from the right, so that the schema refuses a text with too many or too few of them.
  const parts = first.split('-').map(Number).reverse();
  return Object.fromEntries(parts.map((part, index) => [['day', 'month', 'year'][index] ?? 'more', part]));
}
