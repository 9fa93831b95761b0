import { toDisplay } from '../../libs/alpha2';
import { Network, ReadySite, SITE_KINDS } from '../../libs/simulator';
import { DAY, MovableClock } from '../../libs/time';
import { parseInput } from '../platform/http';
import { exampleProfiles } from './examples';
import { profileDocumentSchema } from './profile.schema';
import { screenMatcherOf } from './sections/screens.schema';

const level = { row: 1, columns: [7, 10], type: 'number' };
const screen = { name: 'status', example: ['LEVEL  3.2 m'], fields: { level } };
const withFields = (fields: object) => ({ screens: [{ ...screen, fields }] });
const rule = { name: 'High', type: 'above', field: 'level', limit: 4 };

it.each<[object, RegExp]>([
  [withFields({ level, tail: { ...level, columns: [10, 10] } }), /fields.tail.columns: overlap the field "level"/],
  [withFields({ level: { ...level, columns: [7, 12] } }), /cannot be read in the example: "3.2 m" is not a number/],
  [withFields({ level: { ...level, columns: [7, 13] } }), /columns.1: must be a whole number from 1 to 12/],
  [withFields({ 'a level': level }), /must start with a letter/],
  [withFields({ all: { row: 1, columns: [1, 12], type: 'text' } }), /leave no fixed text/],
  [{ screens: [screen, { ...screen, name: 'twin', example: ['LEVEL  1.0 m'] }] }, /cannot be told apart/],
  [
    { screens: [screen, { name: 'b', example: ['OTHER  1'], fields: { level: { ...level, type: 'text' } } }] },
    /a number elsewhere/,
  ],
  [{ screens: [{ ...screen, example: ['THIRTEEN CHARS'] }] }, /example.0: must be at most 12/],
  [{ kind: 'a98' }, /screens: are only for the kind alpha2/],
  [{ kind: 'a98', screens: [], commands: [{ name: 'Pump', type: 'bit', on: 'ON' }] }, /commands.0.on: .* kind alpha2/],
  [{ alarms: [rule, rule] }, /alarms.1.name: "High" is used twice/],
  [{ alarms: [{ ...rule, field: 'flow' }] }, /there is no field "flow"/],
  [{ alarms: [{ name: 'Off', type: 'state', field: 'level', is: ['OFF'] }] }, /must be a state or a text/],
  [{ alarms: [{ name: 'Fault', type: 'screen', screen: 'fault' }] }, /there is no screen "fault"/],
  [{ inputs: [{ input: 32, name: 'Door' }] }, /inputs.0.input: must be a whole number from 0 to 31/],
])('refuses %j', (changes, reason) => {
  const profile = { name: 'Well', kind: 'alpha2', screens: [screen], ...changes };
  expect(() => parseInput(profileDocumentSchema, profile)).toThrow(reason);
});

it.each(['pumpStation', 'boilerHouse', 'irrigation'] as const)('reads a month of the simulated %s', (kind) => {
  const network = new Network(new MovableClock(new Date('2026-02-01')));
  const numbers = { number: '+4915112345601', dispatcher: '+4915100000001' };
  const site = new ReadySite(network, { kind: SITE_KINDS[kind], ...numbers, historyMs: 30 * DAY });
  site.close();
  network.close();
  const matcher = screenMatcherOf(exampleProfiles()[kind]);
  expect(site.history.some(({ fault }) => fault)).toBe(true);
  for (const { rows, fault } of site.history) {
    const matches = matcher.match(toDisplay(rows.join('\n'))!);
    expect(matches.map(({ screen }) => screen)).toEqual([fault ? 'fault' : 'status']);
    expect(matches[0]!.values.filter(({ problem }) => problem)).toEqual([]);
  }
});
