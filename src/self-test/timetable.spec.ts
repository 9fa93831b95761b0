import fc from 'fast-check';
import { DAY, HOUR, MINUTE } from '../../libs/time';
import { check, MOST_CHECKS_WITHOUT_RUN, nextTime, startAt, type TimetableState, wallTime } from './timetable';

const BERLIN = 'Europe/Berlin';

/** The checks at which a run was due. The first reading is that of switching on. */
function runsAt(times: string[], [first = '', ...readings]: string[], memory: TimetableState = startAt(first, null)) {
  return readings.filter((now) => {
    const result = check(memory, times, now);
    memory = result.memory;
    return result.isDue;
  });
}

const minutes = (from: string, count: number, zone = 'utc') =>
  Array.from({ length: count }, (_, index) => wallTime(new Date(Date.parse(from) + index * MINUTE), zone));

it('runs at each set time, and not for one before it was switched on', () => {
  expect(runsAt(['08:00', '20:00'], minutes('2027-03-01T09:00Z', 24 * 60))).toEqual([
    '2027-03-01T20:00',
    '2027-03-02T08:00',
  ]);
});

it('makes one run of many missed times', () => {
  expect(runsAt(['08:00', '20:00'], ['2027-03-01T07:00', ...minutes('2027-03-09T03:00Z', 60)])).toHaveLength(1);
});

it('runs once in the hour that summer time leaves out, and once in the hour that it repeats', () => {
  expect(runsAt(['02:30'], minutes('2027-03-27T23:00Z', 240, BERLIN))).toEqual(['2027-03-28T03:00']);
  expect(runsAt(['02:30'], minutes('2027-10-30T23:00Z', 240, BERLIN))).toEqual(['2027-10-31T02:30']);
});

it.each(['1970-01-01T00:00', '2027-02-22T07:00', '2027-03-01T06:30'])('repeats nothing after a boot at %s', (boot) => {
  const readings = ['2027-03-01T07:59', '2027-03-01T08:00', boot, '2027-03-01T08:35', '2027-03-02T08:00'];
  expect(runsAt(['08:00'], readings)).toEqual(['2027-03-01T08:00', '2027-03-02T08:00']);
});

it('goes on after a run far in the future', () => {
  const readings = ['2027-03-01T09:00', '2099-01-01T12:00', '2027-03-01T09:02', '2027-03-02T08:00'];
  expect(runsAt(['08:00'], readings)).toEqual(['2099-01-01T12:00', '2027-03-02T08:00']);
});

it('runs after 26 hours even if a wrong clock has used up the coming days', () => {
  const done = ['2027-03-02T08:00', '2027-03-03T08:00'];
  const memory = { lookedAt: '2027-03-03T09:00', done, idleLooks: 0 };
  expect(runsAt(['08:00'], minutes('2027-03-01T09:00Z', MOST_CHECKS_WITHOUT_RUN + 60), memory)).toEqual([
    '2027-03-02T11:00',
  ]);
});

it('never runs a set time twice, however the clock steps', () => {
  const time = fc.integer({ min: 0, max: 24 * 60 - 1 }).map((at) => new Date(at * MINUTE).toISOString().slice(11, 16));
  const offsets = fc.array(fc.integer({ min: 0, max: 6 * DAY }), { minLength: 1, maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(fc.uniqueArray(time, { minLength: 1, maxLength: 4 }), offsets, (times, steps) => {
      const readings = steps.map((offset) => wallTime(new Date(Date.UTC(2027, 2, 25) + offset), BERLIN));
      const days = Array.from({ length: 9 }, (_, day) => new Date(Date.UTC(2027, 2, 24 + day)).toISOString());
      const all = days.flatMap((day) => times.map((at) => `${day.slice(0, 11)}${at}`)).sort();
      const served = runsAt(times, readings).map((now) => all.findLast((at) => at <= now));
      expect(new Set(served).size).toBe(served.length);
    }),
  );
});

it('names the next time that has not run', () => {
  const now = new Date('2027-03-01T06:00Z');
  expect(nextTime([], ['08:00'], now, BERLIN)).toEqual(new Date(now.getTime() + HOUR));
  expect(nextTime(['2027-03-01T08:00'], ['08:00'], now, BERLIN)).toEqual(new Date(now.getTime() + HOUR + DAY));
});
