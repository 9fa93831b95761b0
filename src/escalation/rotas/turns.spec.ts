import fc from 'fast-check';
import { dayNumberOf, neverInTurn, whoseTurn } from './turns';

const MONDAY = dayNumberOf('2027-01-04');
const range = (from: number, length: number) => Array.from({ length }, (_, index) => from + index);
const weekdayOf = (day: number) => ((((day - MONDAY) % 7) + 7) % 7) + 1;

const weekdays = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 7 });
const firstDays = fc.integer({ min: MONDAY - 25_000, max: MONDAY + 1000 });
const weekdayShift = { days: [1, 2, 3, 4, 5], contactIds: [1, 2, 3], turnDays: 7 };

it('gives the first turn of shifts to the first shift that runs, and counts backwards before it', () => {
  const turnsFrom = (firstDay: number) =>
    range(MONDAY, 10)
      .map((day) => whoseTurn({ ...weekdayShift, turnShifts: 2 }, firstDay, day) ?? '-')
      .join('');
  expect(turnsFrom(MONDAY)).toBe('11223--311');
  expect(turnsFrom(MONDAY + 2)).toBe('33112--233');
  expect(turnsFrom(MONDAY + 5)).toBe('12233--112');
});

it('agrees with counting the shifts one by one, whatever days are listed and however often', () => {
  fc.assert(
    fc.property(weekdays, firstDays, fc.integer({ min: 1, max: 9 }), (days, firstDay, turnShifts) => {
      const shift = { ...weekdayShift, days, turnShifts };
      const running = (all: number[]) => all.filter((day) => days.includes(weekdayOf(day)));
      const holders = (all: number[]) => running(all).map((day) => whoseTurn(shift, firstDay, day));
      const [after, before] = [holders(range(firstDay, 80)), holders(range(firstDay - 80, 80).reverse())];
      expect(after).toEqual(after.map((_, count) => 1 + (Math.floor(count / turnShifts) % 3)));
      expect(before).toEqual(before.map((_, count) => 3 - (Math.floor(count / turnShifts) % 3)));
    }),
  );
});

it('does not walk through the days since the first', () => {
  const days = [1, 2, 3, 4, 5];
  const looks = jest.spyOn(days, 'includes');
  expect(whoseTurn({ ...weekdayShift, days, turnShifts: 1 }, MONDAY, MONDAY + 7 * 300_000 + 4)).toBe(2);
  expect(looks.mock.calls.length).toBeLessThanOrEqual(7);
});

it('finds those whose days are always off days', () => {
  const seven = { ...weekdayShift, contactIds: range(1, 7), turnDays: 1 };
  expect(neverInTurn(seven, MONDAY)).toEqual([6, 7]);
  expect(neverInTurn(seven, MONDAY + 2)).toEqual([4, 5]);
  expect(neverInTurn({ ...seven, contactIds: [1, 2, 3, 4, 5, 1, 7] }, MONDAY)).toEqual([7]);
  expect(neverInTurn({ ...seven, turnShifts: 1 }, MONDAY)).toEqual([]);
});

it('names exactly those who have no shift in years', () => {
  const lists = fc
    .constantFrom(1, 2, 6, 7, 8, 14, 21)
    .chain((length) => fc.array(fc.integer({ min: 1, max: 30 }), { minLength: length, maxLength: length }));
  const lengths = fc.integer({ min: 1, max: 9 });
  fc.assert(
    fc.property(weekdays, firstDays, lists, lengths, fc.boolean(), (days, firstDay, contactIds, length, inShifts) => {
      const shift = { days, contactIds, turnDays: length, turnShifts: inShifts ? length : undefined };
      const seen = new Set(range(MONDAY, 3000).map((day) => whoseTurn(shift, firstDay, day)));
      expect(neverInTurn(shift, firstDay)).toEqual([...new Set(contactIds)].filter((id) => !seen.has(id)));
    }),
    { numRuns: 300 },
  );
});
