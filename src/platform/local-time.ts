import { DateTime, Duration } from 'luxon';

/** A time for people to read, in text that no browser will convert. */
export function localTime(moment: Date, zone: string, format = "yyyy-MM-dd HH:mm:ss '('z')'"): string {
  return DateTime.fromJSDate(moment, { zone }).toFormat(format, { locale: 'en-GB' });
}

/** "1 day and 2 hours". */
export function inWords(minutes: number): string {
  const span = Duration.fromObject({ minutes: Math.round(minutes) }, { locale: 'en-GB' });
  return span.shiftTo('days', 'hours', 'minutes').toHuman({ showZeros: false, listStyle: 'long' });
}
