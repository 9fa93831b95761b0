import { HOUR, MINUTE } from '../../libs/time';
import type { SelfTest } from './self-test.entity';
import { LOOK_EVERY } from './timetable';

export const PATIENCE_MINUTES = 10;
/** Looks are counted instead of minutes, so a step of the clock or a downtime costs a test only one of them. */
export const MOST_WAITS = (PATIENCE_MINUTES * MINUTE) / LOOK_EVERY;
/** After the first miss, the second and the third. */
export const RETRY_WAITS = [15 * MINUTE, HOUR, 4 * HOUR];

type Progress = Pick<SelfTest, 'state' | 'stage' | 'attempt' | 'waits' | 'missedAt'>;

export interface Situation {
  now: Date;
  enabled: boolean;
  /** Whether nothing keeps a new test of this modem from starting. */
  canStart: boolean;
}

export type Move = { type: 'wait' | 'miss' | 'rest' } | { type: 'start'; attempt: number };

/** What a look does with an open test. */
export function nextMove(test: Progress, { now, enabled, canStart }: Situation): Move {
  if (test.state === 'running') return { type: test.waits + 1 < MOST_WAITS ? 'wait' : 'miss' };
  if (!enabled) return { type: 'rest' };
  // A gap in the set-up, or a restore, says nothing about the chain, and so uses up no try.
  if (test.stage === 'set-up' || test.state === 'cancelled') {
    return canStart ? { type: 'start', attempt: test.attempt } : { type: 'rest' };
  }
  const due = retryTime(test);
  const wasSetBack = test.missedAt !== null && now < test.missedAt;
  return due && (now >= due || wasSetBack) ? { type: 'start', attempt: test.attempt + 1 } : { type: 'rest' };
}

export function retryTime({ state, stage, attempt, missedAt }: Progress): Date | null {
  const wait = RETRY_WAITS[attempt - 1];
  if (state !== 'missed' || stage === 'set-up' || missedAt === null || wait === undefined) return null;
  return new Date(missedAt.getTime() + wait);
}
