/** What a form knows of when a schedule runs. Only the fields of its `repeat` count. */
export interface TimingValues {
  repeat: 'weekly' | 'monthly' | 'interval' | 'once' | 'cron';
  /** As cron counts them: Sunday is 0. */
  days: number[];
  dayOfMonth: number;
  time: string;
  everyMinutes: number;
  once: string;
  cron: string;
}

interface Stored {
  cron: string | null;
  once: string | null;
}

export const DAYS = [
  [1, 'Mon'],
  [2, 'Tue'],
  [3, 'Wed'],
  [4, 'Thu'],
  [5, 'Fri'],
  [6, 'Sat'],
  [0, 'Sun'],
] as const;

/** Only intervals that divide an hour or a day evenly, since cron starts counting again at each hour or day. */
export const INTERVALS = [5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720];

export const USUAL_TIMING: TimingValues = {
  repeat: 'weekly',
  days: [1, 2, 3, 4, 5],
  dayOfMonth: 1,
  time: '06:00',
  everyMinutes: 60,
  once: '',
  cron: '',
};

function cronOfInterval(minutes: number): string {
  if (minutes < 60) return `*/${minutes} * * * *`;
  return minutes === 60 ? '0 * * * *' : `0 */${minutes / 60} * * *`;
}

/** Both are null while the form lacks something. */
export function storedOf({ repeat, days, dayOfMonth, time, everyMinutes, once, cron }: TimingValues): Stored {
  const [hour, minute] = time.split(':').map(Number);
  const at = time && `${String(minute)} ${String(hour)}`;
  const expression = {
    weekly: at && days.length > 0 && `${at} * * ${days.length === DAYS.length ? '*' : [...days].sort().join()}`,
    monthly: at && dayOfMonth > 0 && `${at} ${dayOfMonth} * *`,
    interval: cronOfInterval(everyMinutes),
    once: '',
    cron: cron.trim(),
  }[repeat];
  return { cron: expression || null, once: (repeat === 'once' && once) || null };
}

function daysOf(field: string): number[] | undefined {
  if (field === '*') return DAYS.map(([day]) => day);
  if (!/^[0-7](-[0-7])?(,[0-7](-[0-7])?)*$/.test(field)) return undefined;
  const days = field.split(',').flatMap((range) => {
    const [first = 0, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => (first + index) % 7);
  });
  return [...new Set(days)];
}

/** A cron expression that the simple forms cannot express is kept as it is. */
export function timingOf({ cron, once }: Stored): TimingValues {
  if (cron === null) return { ...USUAL_TIMING, repeat: 'once', once: once ?? '' };
  const raw: TimingValues = { ...USUAL_TIMING, repeat: 'cron', cron };
  const everyMinutes = INTERVALS.find((minutes) => cronOfInterval(minutes) === cron);
  if (everyMinutes) return { ...raw, repeat: 'interval', everyMinutes };
  const [, minute, hour = '', day, weekdays = ''] = /^(\d\d?) (\d\d?) (\*|\d\d?) \* (\S+)$/.exec(cron) ?? [];
  if (!minute) return raw;
  const time = `${hour.padStart(2, '0')}:${minute.padStart(2, '0')}`;
  if (day !== '*') return weekdays === '*' ? { ...raw, repeat: 'monthly', dayOfMonth: Number(day), time } : raw;
  const days = daysOf(weekdays);
  return days ? { ...raw, repeat: 'weekly', days, time } : raw;
}

export function describeInterval(minutes: number): string {
  if (minutes < 60) return `Every ${minutes} minutes`;
  return minutes === 60 ? 'Every hour' : `Every ${minutes / 60} hours`;
}

const NAMED_DAYS: Partial<Record<string, string>> = { '0123456': 'Every day', '12345': 'Weekdays', '06': 'Weekends' };

export function describeTiming(stored: Stored): string {
  const { repeat, days, dayOfMonth, time, everyMinutes, once, cron } = timingOf(stored);
  const listed = DAYS.filter(([day]) => days.includes(day)).map(([, name]) => name);
  return {
    weekly: `${NAMED_DAYS[[...days].sort().join('')] ?? listed.join(', ')} at ${time}`,
    monthly: `Day ${dayOfMonth} of each month at ${time}`,
    interval: describeInterval(everyMinutes),
    once: `Once, on ${once.replace('T', ' at ')}`,
    cron: `Cron: ${cron}`,
  }[repeat];
}
