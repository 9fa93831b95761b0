import fc from 'fast-check';
import { HOUR, MINUTE } from '../../../../libs/time';
import { rhythmOf } from './rhythm';

const hourly = (count: number, from = 0) => Array.from({ length: count }, (_, hour) => (from + hour) * HOUR);
const HOURLY = { everyMinutes: 60, silentMinutes: 135 };

it('learns from five reports, through bursts and one outage', () => {
  expect(rhythmOf(hourly(4))).toBeUndefined();
  expect(rhythmOf(hourly(5))).toEqual(HOURLY);
  expect(rhythmOf([...hourly(12), ...Array.from({ length: 40 }, (_, second) => 3.5 * HOUR + second * 1000)])).toEqual(
    HOURLY,
  );
  expect(rhythmOf([...hourly(10), ...hourly(10, 500)])).toEqual(HOURLY);
});

it('learns nothing from a few tries or from faults as they come, and forgets nothing for them', () => {
  const faults = [0, 3, 50, 51, 200, 460, 500, 1300].map((hour) => hour * HOUR);
  expect([rhythmOf(faults), rhythmOf([0, 5, 10, 15, 20, 25].map((minute) => minute * MINUTE))]).toEqual([
    undefined,
    undefined,
  ]);
  expect(rhythmOf(faults, HOURLY)?.everyMinutes).toBe(60);
});

it('allows for a pause that comes again, such as the night', () => {
  const days = [0, 24, 48].flatMap((from) => hourly(11, from));
  expect(rhythmOf(days, HOURLY)?.silentMinutes).toBeGreaterThan(14 * 60);
});

it('forgives one lost report of any regular site, and notices its end within four', () => {
  const jitter = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 12, maxLength: 60 });
  fc.assert(
    fc.property(fc.integer({ min: 15, max: 10_080 }), jitter, (every, percents) => {
      const rhythm = rhythmOf(percents.map((percent, index) => (index + percent / 100) * every * MINUTE));
      expect(rhythm?.silentMinutes).toBeGreaterThan(2.06 * every);
      expect(rhythm?.silentMinutes).toBeLessThan(4 * every);
    }),
  );
});
