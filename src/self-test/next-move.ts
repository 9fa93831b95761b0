import { type BackOff, backOffMs, HOUR, MINUTE } from '../../libs/time';
import type { SelfTest } from './self-test.entity';
import { CHECK_EVERY } from './timetable';

export const TIME_LIMIT_MINUTES = 10;
/** Checks are counted instead of minutes, so that a step of the clock or a downtime counts as only one minute. */
export const MOST_WAITS = (TIME_LIMIT_MINUTES * MINUTE) / CHECK_EVERY;
export const MOST_ATTEMPTS = 4;
const RETRY: BackOff = { firstMs: 15 * MINUTE, factor: 4, longestMs: 4 * HOUR };

type Progress = Pick<SelfTest, 'state' | 'stage' | 'attempt' | 'waits' | 'missedAt'>;

interface Situation {
  now: Date;
  enabled: boolean;
  /** Whether the set-up allows a new test of this modem. */
  canStart: boolean;
}

type Move = { type: 'wait' | 'miss' | 'nothing' } | { type: 'start'; attempt: number };

/** What the check of every minute does with an open test. */
export function nextMove(test: Progress, { now, enabled, canStart }: Situation): Move {
  if (test.state === 'running') return { type: test.waits + 1 < MOST_WAITS ? 'wait' : 'miss' };
  if (!enabled) return { type: 'nothing' };
  // A test that an incomplete set-up or a restore stopped has not tested anything, so it does not count as a try.
  if (test.stage === 'set-up' || test.state === 'cancelled') {
    return canStart ? { type: 'start', attempt: test.attempt } : { type: 'nothing' };
  }
  const due = retryTime(test);
  const wasSetBack = test.missedAt !== null && now < test.missedAt;
  return due && (now >= due || wasSetBack) ? { type: 'start', attempt: test.attempt + 1 } : { type: 'nothing' };
}

export function retryTime({ state, stage, attempt, missedAt }: Progress): Date | null {
  if (state !== 'missed' || stage === 'set-up' || missedAt === null || attempt >= MOST_ATTEMPTS) return null;
  return new Date(missedAt.getTime() + backOffMs(RETRY, attempt));
}
