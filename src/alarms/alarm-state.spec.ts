import fc from 'fast-check';
import { type AlarmInput, isSuppressed, nextStanding, type Standing } from './alarm-state';

const occur: AlarmInput = { type: 'occur', afresh: false };
const clear: AlarmInput = { type: 'clear' };
const acknowledge: AlarmInput = { type: 'acknowledge', clears: false };
const shelve: AlarmInput = { type: 'suppress', as: 'shelved' };
const restore: AlarmInput = { type: 'restore' };

const after = (inputs: AlarmInput[]) =>
  inputs.reduce<Standing>((standing, input) => nextStanding(standing, input) ?? standing, {
    state: 'unacknowledged',
    active: true,
  });

it.each<[string, AlarmInput[]]>([
  ['acknowledged', [acknowledge]],
  ['acknowledged', [acknowledge, occur]],
  ['unacknowledged', [acknowledge, { type: 'occur', afresh: true }]],
  ['returned', [clear]],
  ['unacknowledged', [clear, occur]],
  ['normal', [clear, acknowledge]],
  ['normal', [acknowledge, clear]],
  ['normal', [{ type: 'acknowledge', clears: true }]],
  ['shelved', [shelve, clear, occur, acknowledge]],
  ['unacknowledged', [acknowledge, shelve, restore]],
  ['normal', [shelve, clear, restore]],
  ['out-of-service', [{ type: 'suppress', as: 'out-of-service' }, shelve]],
])('is %s after %j', (state, inputs) => {
  expect(after(inputs).state).toBe(state);
});

it('never closes while its cause is present, nor before a person has dealt with it', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(occur, clear, acknowledge, shelve, restore)), (inputs) => {
      const { state, active } = after(inputs);
      if (!isSuppressed(state)) expect(active).toBe(state === 'unacknowledged' || state === 'acknowledged');
      if (!inputs.includes(acknowledge) && !inputs.includes(shelve)) expect(state).not.toBe('normal');
    }),
  );
});
