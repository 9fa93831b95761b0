import fc from 'fast-check';
import { MOST_ATTEMPTS, MOST_WAITS, nextMove } from './next-move';

type Progress = Parameters<typeof nextMove>[0];

const fresh = (attempt: number): Progress => ({
  state: 'running',
  stage: 'sending',
  attempt,
  waits: 0,
  missedAt: null,
});
const anyTime = fc.date({ min: new Date(0), max: new Date('2100-01-01'), noInvalidDate: true });
const now = new Date('2027-03-01T08:00Z');

it('declares a miss by the count of checks alone, and tries a bounded number of times, whatever the clock says', () => {
  fc.assert(
    fc.property(fc.array(anyTime, { minLength: 100, maxLength: 100 }), (times) => {
      let test = fresh(1);
      let [starts, checks] = [1, 0];
      for (const time of times) {
        const move = nextMove(test, { now: time, enabled: true, canStart: true });
        checks += 1;
        if (move.type === 'wait') test.waits += 1;
        if (move.type === 'start') [test, starts, checks] = [fresh(move.attempt), starts + 1, 0];
        if (move.type !== 'miss') continue;
        expect(checks).toBe(MOST_WAITS);
        Object.assign(test, { state: 'missed', missedAt: time });
      }
      expect(starts).toBeLessThanOrEqual(MOST_ATTEMPTS);
    }),
  );
});

it('tries again at once when the miss lies in the future, but never while it is off', () => {
  const test: Progress = { ...fresh(1), state: 'missed', missedAt: new Date('2099-01-01') };
  expect(nextMove(test, { now, enabled: true, canStart: true })).toEqual({ type: 'start', attempt: 2 });
  expect(nextMove(test, { now, enabled: false, canStart: true })).toEqual({ type: 'nothing' });
});

it('waits for an incomplete set-up to be corrected, which uses up no try', () => {
  const test: Progress = { ...fresh(4), state: 'missed', stage: 'set-up', missedAt: new Date(0) };
  expect(nextMove(test, { now, enabled: true, canStart: false })).toEqual({ type: 'nothing' });
  expect(nextMove(test, { now, enabled: true, canStart: true })).toEqual({ type: 'start', attempt: 4 });
});
