import { DateTime } from 'luxon';
import type { Visit } from './link-protocol';

/** The local time at the site. A device's clock shows that time, since no device knows a time zone. */
export function siteTime({ clock, timeZone }: Pick<Visit, 'clock' | 'timeZone'>): DateTime {
  return DateTime.fromJSDate(clock.now(), { zone: timeZone });
}
