import type { Alarm, AlarmState } from '../../alarms/alarm.entity';
import type { Escalation } from './escalation.entity';

/*
 * Escalation hears of a change after its commit, when the alarm may have changed again. Within one round an alarm's
 * state only moves forward, so the round and the state tell which of two versions of an alarm is the later one.
 */

type Version = Pick<Alarm, 'round' | 'state'>;

const RANKS: Record<AlarmState, number> = {
  unacknowledged: 0,
  acknowledged: 1,
  returned: 1,
  shelved: 2,
  'out-of-service': 3,
  normal: 4,
};

/** Negative if `a` is the earlier one, and 0 if they are the same. */
export const compareVersions = (a: Version, b: Version): number => a.round - b.round || RANKS[a.state] - RANKS[b.state];

/** The version of its alarm that an escalation has handled last. Without one, a version before any notice. */
export const lastSeenBy = (escalation?: Escalation): Version =>
  escalation ? { round: escalation.seenRound, state: escalation.seenState } : { round: 0, state: 'normal' };

export const awaitsAnswer = (state: AlarmState): boolean => state === 'unacknowledged' || state === 'returned';

/**
 * Whether a notice of this round is about the alarm as it is now. When a cause comes back before anybody has heard
 * that it cleared, its notices are carried over to the new round. They count as carried over from the change on,
 * also while the change's event still waits.
 */
export function isAboutPresentRound(noticeRound: number, alarm: Alarm, escalation?: Escalation): boolean {
  if (noticeRound === alarm.round) return true;
  return noticeRound === escalation?.seenRound && awaitsAnswer(escalation.seenState) && !escalation.toldCleared;
}
