import { DAY } from '../../../libs/time';

const YEAR = 366 * DAY;

/**
 * The service centre's time stamp, unless it is missing or plainly wrong. Up to a day ahead may be a wrong zone.
 * `latestStored` is given while our own clock is behind that time, and so cannot be used to judge a stamp.
 */
export function believableTime(stamp: Date | null, receivedAt: Date, latestStored?: Date): Date | undefined {
  if (!stamp) return undefined;
  const age = receivedAt.getTime() - stamp.getTime();
  return (age > -DAY && age < YEAR) || follows(stamp, latestStored) ? stamp : undefined;
}

/** Never in the future, where it would hide every later reading, unless it is our own clock that is behind. */
export function timeOfMessage(stamp: Date | null, receivedAt: Date, latestStored?: Date): Date {
  const time = believableTime(stamp, receivedAt, latestStored);
  return time && (time < receivedAt || follows(time, latestStored)) ? time : receivedAt;
}

/** The limits are wide: a server may have been off for years, and a new one knows only the year of its release. */
function follows(stamp: Date, latestStored?: Date): boolean {
  const distance = latestStored ? stamp.getTime() - latestStored.getTime() : Infinity;
  return distance > -YEAR && distance < 5 * YEAR;
}
