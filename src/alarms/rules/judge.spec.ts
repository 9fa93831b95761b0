import { MINUTE } from '../../../libs/time';
import { fieldsOf } from '../../profiles/fields';
import { profileDocumentSchema } from '../../profiles/profile.schema';
import { placeInTime } from '../../telemetry/lateness';
import { judge, type Judgement, type RuleState } from './judge';

const NOW = new Date('2026-03-01T12:00:00Z');
const HIGH = { name: 'High', type: 'above', field: 'level', limit: 4.5, deadband: 0.3 };
const level = { row: 1, columns: [7, 12], type: 'number' };
const screens = [{ name: 'status', example: ['LEVEL    3.2', '', '', ''], fields: { level } }];

interface Known {
  open?: RuleState['alarms']['open'];
  outOfService?: number[];
  limits?: RuleState['limits'];
}

/** Each report is a level and its age in minutes. */
function judged(rule: object, reports: number[][], { open = [], outOfService = [], limits = new Map() }: Known = {}) {
  const document = profileDocumentSchema.parse({ name: 'Well', kind: 'alpha2', screens, alarms: [rule] });
  const profile = { ...document, fields: fieldsOf(document) };
  const observations = reports.map(([value, age], index) => {
    const at = new Date(NOW.getTime() - age * MINUTE);
    return { site: { id: 1 }, profile, at, messageId: index + 1, values: [{ field: 'level', value }] };
  });
  const state = { alarms: { open, outOfService: new Set(outOfService) }, delays: [], limits };
  // The site and the profile have only what the rules read.
  const partial = observations as unknown as Parameters<typeof placeInTime>[0];
  return judge(state, placeInTime(partial, { overtaken: [], screens: [] }), [], NOW);
}

const timeline = ({ entries }: Judgement) =>
  entries.map(({ kind, change }) => (change ? `${kind}: ${change.alarm.state}` : kind));

// prettier-ignore
it.each([
  ['a value at its limit', [[4.5, 1]], []],
  ['a value above its limit', [[4.6, 1]], ['raised: unacknowledged']],
  ['a value that falls within the deadband', [[4.6, 2], [4.3, 1]], ['raised: unacknowledged', 'repeated: unacknowledged']],
  ['a fault that comes, goes and comes', [[5, 3], [3, 2], [5, 1]], ['raised: unacknowledged', 'cleared: returned', 'raised-again: unacknowledged']],
  ['a recovery that is stamped before its fault', [[5, 1], [3, 2]], ['raised: unacknowledged', 'late-recovery']],
])('judges %s', (_, reports, expected) => {
  expect(timeline(judged(HIGH, reports))).toEqual(expected);
});

it('raises a fault that is stamped before a recovery, and marks it as in doubt', () => {
  const { entries } = judged(HIGH, [
    [3, 1],
    [5, 2],
  ]);
  expect(entries).toMatchObject([{ kind: 'raised', alarm: { doubt: 'late-fault' } }]);
});

it('starts a delay with its job, and tells of a fault that lasted and ended within one batch', () => {
  const delayed = { ...HIGH, delaySeconds: 600 };
  const waiting = judged(delayed, [[5, 4]]);
  expect(waiting.entries).toEqual([]);
  expect(waiting.delays.jobs).toMatchObject([{ runAt: new Date(NOW.getTime() + 6 * MINUTE) }]);

  const over = judged(delayed, [
    [5, 30],
    [3, 5],
  ]);
  expect(timeline(over)).toEqual(['raised: unacknowledged', 'cleared: returned']);
  expect(over.delays.running).toEqual([]);
});

it("uses the site's own limit, and tells nobody during maintenance", () => {
  const limits = new Map([[1, new Map([['rule:above:level:High', { limit: 2 }]])]]);
  expect(timeline(judged(HIGH, [[3, 1]], { limits, outOfService: [1] }))).toEqual(['raised: out-of-service']);
});

it('leaves the state that it was given as it is', () => {
  const stored = Object.freeze({ ...judged(HIGH, [[5, 2]]).entries[0].alarm, id: 7 });
  const { entries } = judged(HIGH, [[3, 1]], { open: [stored] });
  expect(entries).toMatchObject([{ kind: 'cleared', alarm: { id: 7, active: false } }]);
  expect(stored.active).toBe(true);
});
