import fc from 'fast-check';
import { type FieldFormat, parseField } from './field-value';

const read = (field: object, cells: string) => parseField(field as FieldFormat, cells);
const number = { type: 'number' };

it.each<[object, string, unknown]>([
  [number, ' -0,4', -0.4],
  [number, '-  12', -12],
  [number, '+.5', 0.5],
  [number, '-0.0', 0],
  [{ type: 'number', scale: 0.1 }, '3', 0.3],
  [{ type: 'state', states: ['Arrêt'] }, ' ARRET', 'Arrêt'],
  [{ type: 'state', states: { '1': 'running', '': 'stopped' } }, '  ', 'stopped'],
  [{ type: 'date', order: 'dmy' }, '01.02.26', '2026-02-01'],
  [{ type: 'date', order: 'mdy' }, '01/02/2026', '2026-01-02'],
  [{ type: 'date', order: 'ymd' }, '2026/ 1/ 2', '2026-01-02'],
  [{ type: 'time' }, ' 7:05', '07:05'],
  [{ type: 'time' }, '23.59.30', '23:59:30'],
])('reads %j from "%s"', (field, cells, value) => {
  expect(read(field, cells)).toEqual({ value });
});

it.each<[object, string]>([
  ...['', '-', '1 2', '1e3', '0x10', '1,234.5', '3.2 m', '****'].map((cells): [object, string] => [number, cells]),
  [{ type: 'state', states: { '1': 'running' } }, 'toString'],
  [{ type: 'date', order: 'dmy' }, '30.02.26'],
  [{ type: 'time' }, '24:00'],
])('flags %j in "%s"', (field, cells) => {
  expect(read(field, cells)).toEqual({ value: null, problem: expect.stringContaining('is not') });
});

it('reads back every number that a display can show', () => {
  fc.assert(
    fc.property(fc.integer({ min: -32768, max: 32767 }), fc.nat(3), fc.constantFrom('.', ','), (word, places, mark) => {
      const shown = (word / 10 ** places).toFixed(places);
      expect(read(number, shown.replace('.', mark).padStart(12)).value).toBe(Number(shown));
    }),
  );
});

it('gives a value or a problem for any cells', () => {
  const fields = fc.constantFrom(number, { type: 'date', order: 'dmy' }, { type: 'time' });
  const cells = fc.string({ unit: fc.constantFrom(...'0129 .,:/-+x'), maxLength: 12 });
  fc.assert(
    fc.property(fields, cells, (field, shown) => {
      const { value, problem } = read(field, shown);
      expect(value === null).toBe(problem !== undefined);
      expect(value).not.toBeNaN();
    }),
  );
});
