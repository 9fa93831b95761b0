import fc from 'fast-check';
import { HOUR } from '../../../libs/time';
import { calendarOf } from './rota-calendar';
import type { Shift } from './rotas.schema';

const shift = (start: string, end: string, contactIds: number[], fields: Partial<Shift> = {}): Shift => ({
  ...{ start, end, contactIds, days: [1, 2, 3, 4, 5, 6, 7], turnDays: 1 },
  ...fields,
});

const handovers = (shifts: Shift[], from: string, to: string, timeZone = 'Europe/Berlin') =>
  calendarOf({ timeZone, startsOn: '2026-03-23', shifts }, [], { from: new Date(from), to: new Date(to) }).map(
    (period) => `${period.from.toISOString().slice(5, 16)} ${period.contactIds.join('+') || '-'}`,
  );

it('hands over by the wall clock when the clocks go forward and back', () => {
  const daily = [shift('08:00', '08:00', [1, 2])];
  expect(handovers(daily, '2026-03-28T07:00Z', '2026-03-30T00:00Z')).toEqual(['03-28T07:00 2', '03-29T06:00 1']);
  expect(handovers(daily, '2026-10-24T06:00Z', '2026-10-26T00:00Z')).toEqual(['10-24T06:00 2', '10-25T07:00 1']);
});

it('hands over once at a time that is skipped or comes twice', () => {
  const daily = [shift('02:30', '02:30', [1, 2])];
  expect(handovers(daily, '2026-03-28T12:00Z', '2026-03-29T12:00Z')).toEqual(['03-28T12:00 2', '03-29T01:30 1']);
  expect(handovers(daily, '2026-10-24T12:00Z', '2026-10-25T12:00Z')).toEqual(['10-24T12:00 2', '10-25T00:30 1']);
});

it('takes weekly turns, also before the first day, and shows holes and overlaps', () => {
  const weekly = [shift('08:00', '08:00', [1, 2, 3], { turnDays: 7 })];
  expect(handovers(weekly, '2026-03-20T00:00Z', '2026-04-01T00:00Z', 'Pacific/Auckland')).toEqual([
    '03-20T00:00 3',
    '03-22T19:00 1',
    '03-29T19:00 2',
  ]);
  const friday = [shift('08:00', '17:00', [1], { days: [5] }), shift('16:00', '06:00', [2], { days: [5] })];
  expect(handovers(friday, '2026-03-27T08:00Z', '2026-03-29T00:00Z', 'UTC')).toEqual([
    '03-27T08:00 1',
    '03-27T16:00 1+2',
    '03-27T17:00 2',
    '03-28T06:00 -',
  ]);
});

it('counts a night shift once when the clocks change during it', () => {
  const weekend = [shift('22:00', '06:00', [1, 2, 3], { days: [6, 7], turnShifts: 1 })];
  expect(handovers(weekend, '2026-03-28T21:00Z', '2026-03-30T00:00Z')).toEqual([
    '03-28T21:00 1',
    '03-29T04:00 -',
    '03-29T20:00 2',
  ]);
  expect(handovers(weekend, '2026-10-24T20:00Z', '2026-10-26T00:00Z')).toEqual([
    '10-24T20:00 1',
    '10-25T05:00 -',
    '10-25T21:00 2',
  ]);
});

it('lets the newer of two overrides hold', () => {
  const at = (hour: number) => new Date(hour * HOUR);
  const overrides = [
    { id: 2, rotaId: 1, contactId: 8, startsAt: at(2), endsAt: at(3) },
    { id: 1, rotaId: 1, contactId: 9, startsAt: at(1), endsAt: at(4) },
  ];
  const plan = { timeZone: 'UTC', startsOn: '2026-03-23', shifts: [shift('00:00', '00:00', [1])] };
  const periods = calendarOf(plan, overrides, { from: at(0), to: at(5) });
  expect(periods.flatMap(({ contactIds }) => contactIds)).toEqual([1, 9, 8, 9, 1]);
});

it('has exactly one person on call at every moment of a round-the-clock rota, in any zone', () => {
  const zones = fc.constantFrom('Europe/Berlin', 'America/Santiago', 'Australia/Lord_Howe', 'America/Havana');
  const times = fc.constantFrom('00:00', '00:30', '02:00', '02:15', '23:30');
  fc.assert(
    fc.property(zones, times, (timeZone, time) => {
      const plan = { timeZone, startsOn: '2026-01-01', shifts: [shift(time, time, [1, 2])] };
      const periods = calendarOf(plan, [], { from: new Date('2026-03-01'), to: new Date('2026-11-10') });
      expect(periods.filter(({ contactIds }) => contactIds.length !== 1)).toEqual([]);
    }),
    { numRuns: 8 },
  );
});
