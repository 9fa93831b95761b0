import fc from 'fast-check';

/** A screen with its recovery, a limit on a value, and an input of an A-98. */
export const CAUSES = ['Pump fault', 'High level', 'Input 0'] as const;
export type CauseName = (typeof CAUSES)[number];

export type Turn =
  /** `held`: the network keeps the message back until `release`. */
  | { do: 'fault' | 'recover'; cause: CauseName; held?: boolean }
  | { do: 'double' | 'chatter' | 'acknowledge'; cause: CauseName }
  | { do: 'shelve' | 'maintain'; cause: CauseName; minutes: number }
  | { do: 'release' }
  | { do: 'wait'; minutes: number }
  /** How far the machine's clock, or the SMS centre's, is from the truth from now on. */
  | { do: 'set-clock' | 'set-stamps'; hours: number }
  | { do: 'boot'; in: '1970' | 'last week' }
  /** One at a time: the promise needs one way in and one way out. */
  | { do: 'break'; what: 'nothing' | 'mail-refuses' | 'relay-refuses' | 'mail-hangs' | 'modem' };

export interface Story {
  firstStepMinutes: number;
  turns: Turn[];
}

function turnOn(cause: fc.Arbitrary<CauseName>): fc.Arbitrary<Turn> {
  const is = <const Word>(...words: Word[]) => fc.constantFrom(...words);
  const held = is(false, false, false, true);
  const weighted: [number, fc.Arbitrary<Turn>][] = [
    [10, fc.record({ do: is('fault'), cause, held })],
    [6, fc.record({ do: is('recover'), cause, held })],
    [2, fc.record({ do: is('double'), cause })],
    [1, fc.record({ do: is('chatter'), cause })],
    [4, fc.record({ do: is('acknowledge'), cause })],
    [2, fc.record({ do: is('shelve', 'maintain'), cause, minutes: is(10, 120) })],
    [2, fc.record({ do: is('release') })],
    [10, fc.record({ do: is('wait'), minutes: is(1, 4, 12, 12, 45, 300, 1500) })],
    [2, fc.record({ do: is('set-clock'), hours: is(-2, 0, 2) })],
    [3, fc.record({ do: is('set-stamps'), hours: is(-3, -1, 0, 1, 3) })],
    [1, fc.record({ do: is('boot'), in: is('1970', 'last week') })],
    [
      3,
      fc.record({
        do: is('break'),
        what: is('nothing', 'nothing', 'mail-refuses', 'relay-refuses', 'mail-hangs', 'modem'),
      }),
    ],
  ];
  return fc.oneof(...weighted.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

/** Most turns of a story are about one cause, since it is their sequence that matters. */
export const stories: fc.Arbitrary<Story> = fc.constantFrom(...CAUSES).chain((main) =>
  fc.record({
    firstStepMinutes: fc.constantFrom(0, 0, 5),
    turns: fc.array(turnOn(fc.constantFrom(main, main, main, ...CAUSES)), { minLength: 25, maxLength: 35 }),
  }),
);
