import { DAY, HOUR, MINUTE, MovableClock, SECOND } from '../../libs/time';
import { ClockSteps } from './clock-steps';

function watched() {
  const clock = new MovableClock();
  const steps = new ClockSteps(clock);
  const pass = async (minutes: number) => (await clock.advance(minutes * MINUTE), steps.look());
  const ageOf = (stored: Date) => Math.round(clock.since(steps.byPresentClock(stored)) / MINUTE);
  return { clock, steps, pass, ageOf };
}

it.each([[[2 * HOUR]], [[-2 * HOUR]], [[2 * HOUR, -2 * HOUR]], [[-20_000 * DAY, 20_001 * DAY, -HOUR]]])(
  'knows the age of stored times after steps of %j ms',
  async (sizes) => {
    const { clock, pass, ageOf } = watched();
    const stored = [];
    for (const size of [0, ...sizes]) {
      clock.step(size);
      await pass(1);
      stored.unshift(clock.now());
      await pass(9);
    }
    expect(stored.map(ageOf)).toEqual(stored.map((_, index) => 9 + 10 * index));
  },
);

it('sees a step that was made just now', () => {
  const { clock, ageOf } = watched();
  const stored = clock.now();
  clock.step(-2 * HOUR);
  expect([ageOf(stored), ageOf(clock.now())]).toEqual([0, 0]);
});

it('leaves a time as it is when no step came after it, or nothing is known of it', async () => {
  const { clock, steps, pass } = watched();
  const beforeStart = clock.fromNow(-HOUR);
  await pass(1);
  clock.step(20 * SECOND);
  await pass(0);
  await pass(1);
  const afterStep = clock.now();
  await pass(1);
  expect([beforeStart, afterStep].map((time) => steps.byPresentClock(time))).toEqual([beforeStart, afterStep]);
});

it('counts on from the latest stored time after a start behind it', async () => {
  const { clock, steps, pass, ageOf } = watched();
  const stored = clock.fromNow(7 * DAY - 10 * MINUTE);
  steps.startedBehind(clock.fromNow(7 * DAY));
  await pass(5);
  expect(ageOf(stored)).toBe(15);
  clock.step(8 * DAY);
  expect(ageOf(stored)).toBe(15);
});
