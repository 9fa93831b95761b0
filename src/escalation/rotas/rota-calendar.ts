import { DateTime, IANAZone } from 'luxon';
import { DAY, MINUTE } from '../../../libs/time';
import type { Rota, RotaOverride } from './rota.entity';
import type { Period, Span } from './rotas.schema';
import { dayNumberOf, whoseTurn } from './turns';

type Plan = Pick<Rota, 'timeZone' | 'startsOn' | 'shifts'>;

interface Assignment {
  from: number;
  to: number;
  contactId: number;
  overrideId?: number;
}

/** Who is on call when: periods that cover the span without a gap or an overlap. */
export function calendarOf(plan: Plan, overrides: RotaOverride[], span: Span): Period[] {
  const [from, to] = [span.from.getTime(), span.to.getTime()];
  const standIns = overrides.map(({ id, contactId, startsAt, endsAt }): Assignment => ({
    from: startsAt.getTime(),
    to: endsAt.getTime(),
    contactId,
    overrideId: id,
  }));
  const coming = [...assignmentsOf(plan, span), ...standIns].sort((a, b) => b.from - a.from);
  const periods: Period[] = [];
  let present: Assignment[] = [];
  for (let at = from; at < to;) {
    while ((coming.at(-1)?.from ?? to) <= at) present.push(...coming.splice(-1));
    present = present.filter((assignment) => assignment.to > at);
    const end = Math.min(to, coming.at(-1)?.from ?? to, ...present.map((assignment) => assignment.to));
    extend(periods, { from: new Date(at), to: new Date(end), ...holdersOf(present) });
    at = end;
  }
  return periods;
}

function holdersOf(assignments: Assignment[]): Pick<Period, 'contactIds' | 'overrideId'> {
  const [newest] = assignments.toSorted((a, b) => (b.overrideId ?? 0) - (a.overrideId ?? 0));
  if (newest?.overrideId) return { contactIds: [newest.contactId], overrideId: newest.overrideId };
  return {
    contactIds: [...new Set(assignments.map((assignment) => assignment.contactId))].sort((a, b) => a - b),
    overrideId: null,
  };
}

function extend(periods: Period[], next: Period): void {
  const last = periods.at(-1);
  if (last?.overrideId === next.overrideId && last.contactIds.join() === next.contactIds.join()) last.to = next.to;
  else periods.push(next);
}

/** Days are counted as dates in UTC, where all are equally long; only a handover is placed in the rota's zone. */
function* assignmentsOf({ timeZone, startsOn, shifts }: Plan, span: Span): Generator<Assignment> {
  const dayOf = (moment: Date): number =>
    Math.floor(DateTime.fromJSDate(moment, { zone: timeZone }).toUTC(0, { keepLocalTime: true }).toMillis() / DAY);
  const zone = IANAZone.create(timeZone);
  const firstDay = dayNumberOf(startsOn);
  const lastDay = dayOf(span.to);

  for (let day = dayOf(span.from) - 1; day <= lastDay; day++) {
    const offsets = [zone.offset((day - 1) * DAY), zone.offset((day + 3) * DAY)];
    const handover = (date: number, time: string): number => momentOf(date, time, zone, offsets);
    for (const shift of shifts) {
      const { start, end } = shift;
      const contactId = whoseTurn(shift, firstDay, day);
      if (contactId === undefined) continue;
      yield { from: handover(day, start), to: handover(end > start ? day : day + 1, end), contactId };
    }
  }
}

/** `offsets` are the zone's before and after the day. A repeated time means the first; a skipped one is moved later. */
function momentOf(day: number, time: string, zone: IANAZone, [before = 0, after = 0]: number[]): number {
  const wall = day * DAY + Date.parse(`1970-01-01T${time}Z`);
  const [early, late] = [wall - before * MINUTE, wall - after * MINUTE];
  return before !== after && zone.offset(early) !== before && zone.offset(late) === after ? late : early;
}
