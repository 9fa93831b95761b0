import { DAY, MINUTE } from '../../libs/time';
import type { Alarm, AlarmDoubt } from './alarm.entity';

/** A controller sends one screen up to three times in two minutes; beyond that it has happened again. */
const COPIES_WITHIN = 3 * MINUTE;
/** A stamp that is further ahead than any time zone is nonsense, and must not keep an alarm from clearing. */
const GREATEST_STAMP_LEAD = DAY;

/** A site says that a cause is present, or that it has gone. */
export interface SiteReport {
  at: Date;
  stamp?: Date;
  /** A message that arrived earlier has a later time. */
  late?: boolean;
}

interface FaultVerdict {
  /** It is not just a copy of the last report that counted. */
  isNew: boolean;
  /** It is news even to somebody who has acknowledged the alarm. */
  afresh: boolean;
  /** Its text and time replace the alarm's. */
  isLatest: boolean;
  doubt: AlarmDoubt | null;
}

type Known = Pick<
  Alarm,
  'active' | 'ends' | 'doubt' | 'occurredAt' | 'lastStamp' | 'newsReceivedAt' | 'newsOccurredAt'
>;

const near = (one: Date | null, other: Date): boolean =>
  one !== null && Math.abs(one.getTime() - other.getTime()) <= COPIES_WITHIN;

/** What a further report of its cause means for an open alarm. */
export function judgeFault(alarm: Known, { at, late = false }: SiteReport, now: Date): FaultVerdict {
  if (!alarm.active) return { isNew: true, afresh: true, isLatest: true, doubt: late ? 'late-fault' : null };
  const doubt = late && alarm.doubt === 'late-fault' ? alarm.doubt : null;
  const endsDoubt = doubt !== alarm.doubt;
  // Either clock may be wrong, so both must say that it is a copy.
  const isNew = endsDoubt || !near(alarm.newsReceivedAt, now) || !near(alarm.newsOccurredAt, at);
  // A later report may be a new fault if the site never reports recoveries, or if the order of messages is unknown.
  const afresh = endsDoubt || (isNew && (alarm.ends !== 'with-condition' || doubt !== null));
  return { isNew, afresh, isLatest: at >= alarm.occurredAt || endsDoubt, doubt };
}

/** Whether a recovery ends an active alarm. It must follow the fault both by arrival and by its time. */
export function endsAlarm(alarm: Known, { at, stamp, late = false }: SiteReport): boolean {
  const lead = stamp && alarm.lastStamp ? alarm.lastStamp.getTime() - stamp.getTime() : 0;
  if (lead > 0 && lead < GREATEST_STAMP_LEAD) return false;
  // If the centre's clock was set back, a fault and its recovery both look late. Then their own order decides.
  return !late || (alarm.doubt === 'late-fault' && at >= alarm.occurredAt);
}
