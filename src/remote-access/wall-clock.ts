import { DateTime } from 'luxon';
import type { Visit } from './link-protocol';

/** The time on the site's wall, since no device knows a time zone. */
export function siteTime({ clock, timeZone }: Pick<Visit, 'clock' | 'timeZone'>): DateTime {
  return DateTime.fromJSDate(clock.now(), { zone: timeZone });
}
