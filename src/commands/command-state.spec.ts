import {
  COMMAND_STATES,
  COMMAND_TRANSITIONS,
  type CommandInput,
  type CommandStatus,
  nextStatus,
} from './command-state';

const INPUTS = Object.keys(COMMAND_TRANSITIONS) as CommandInput[];
const NEW: CommandStatus = { state: 'queued', ended: false, decided: false };

/** Every input in every status that a new command can reach. */
const reachable = new Map([[JSON.stringify(NEW), NEW]]);
const moves: { from: CommandStatus; input: CommandInput; to: CommandStatus }[] = [];
for (const from of reachable.values()) {
  for (const input of INPUTS) {
    const to = nextStatus(from, input);
    if (!to) continue;
    moves.push({ from, input, to });
    reachable.set(JSON.stringify(to), to);
  }
}

const distinct = (names: string[]) => [...new Set(names)].sort();
const after = (...inputs: CommandInput[]) => inputs.reduce((status, input) => nextStatus(status, input) ?? status, NEW);

it('reaches every state, and uses every input', () => {
  expect(distinct(moves.map(({ to }) => to.state))).toEqual(distinct([...COMMAND_STATES]));
  expect(distinct(moves.map(({ input }) => input))).toEqual(distinct(INPUTS));
});

it('never leads back to queued, and starts, releases or withdraws only a command that has not left', () => {
  const onlyWhileQueued = ['started', 'released', 'expired', 'unsendable', 'cancelled'];
  const found = moves.filter(({ input, to }) => to.state === 'queued' || onlyWhileQueued.includes(input));
  expect(found.map(({ from }) => from)).toEqual(found.map(() => NEW));
  expect(nextStatus(after('released'), 'released')).toBeUndefined();
});

it('never lets a command that has ended block the queue again, and can end every other', () => {
  expect(moves.filter(({ from, to }) => from.ended && !to.ended)).toEqual([]);
  const open = [...reachable.values()].filter(({ ended }) => !ended);
  expect(distinct(open.map(({ state }) => state))).toEqual(['delivered', 'queued', 'sent', 'unknown']);
  for (const status of open) expect(nextStatus(status, 'in-doubt')).toMatchObject({ ended: true });
});

it('changes nothing after a decision, a failure or a cancellation', () => {
  expect(moves.filter(({ from }) => from.decided || ['failed', 'cancelled'].includes(from.state))).toEqual([]);
});

it('confirms only on a reply or a decision, and lets people decide only an open outcome', () => {
  const confirming = moves.filter(({ to }) => to.state === 'confirmed');
  expect(distinct(confirming.map(({ input }) => input))).toEqual(['confirmed', 'done']);
  const decisions = moves.filter(({ to }) => to.decided);
  expect(distinct(decisions.map(({ from }) => from.state))).toEqual(['unanswered', 'unknown']);
});

it.each<[string, string[]]>([
  ['sent', ['cancelled', 'confirmed', 'delivered', 'denied', 'failed', 'rejected', 'unanswered', 'unknown']],
  ['delivered', ['cancelled', 'confirmed', 'denied', 'failed', 'rejected', 'unanswered', 'unknown']],
  ['unknown', ['confirmed', 'delivered', 'denied', 'failed', 'rejected', 'sent', 'unanswered']],
  ['unanswered', ['confirmed', 'denied', 'failed', 'rejected', 'unknown']],
  ['confirmed', ['unknown']],
  ['rejected', ['unknown']],
  ['denied', ['unknown']],
])('lets %s become only %j', (state, next) => {
  const changes = moves.filter(({ from, to }) => from.state === state && to.state !== state);
  expect(distinct(changes.map(({ to }) => to.state))).toEqual(next);
});

it('ignores an outcome that is reported again, so that it raises its alarm once', () => {
  expect(after('perhaps-sent', 'in-doubt')).toEqual({ state: 'unknown', ended: true, decided: false });
  expect(nextStatus(after('in-doubt'), 'in-doubt')).toBeUndefined();
  expect(after('in-doubt', 'send-again')).toEqual({ state: 'unknown', ended: true, decided: true });
});
