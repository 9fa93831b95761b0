import { DateTime } from 'luxon';

/** The time until these hours begin, or zero while they last. They may run over midnight. */
export function msUntilWithin({ from, to }: { from: string; to: string }, now: Date, zone: string): number {
  const local = DateTime.fromJSDate(now, { zone });
  const time = local.toISOTime()?.slice(0, 5) ?? '';
  if (from < to ? time >= from && time < to : time >= from || time < to) return 0;
  const [hour, minute] = from.split(':').map(Number);
  const opening = local.plus({ days: time < from ? 0 : 1 }).set({ hour, minute, second: 0, millisecond: 0 });
  return Math.max(1, opening.toMillis() - now.getTime());
}
