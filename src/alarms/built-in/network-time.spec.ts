import { MINUTE } from '../../../libs/time';
import { provenLead } from './network-time';

it.each<[string, [receivedAt: number, lead: number][], number | undefined]>([
  ['one odd stamp', [[0, 120]], undefined],
  [
    'two from the future',
    [
      [0, 120],
      [0, 119],
    ],
    119,
  ],
  [
    'one centre that is wrong beside one that agrees',
    [
      [0, 120],
      [1, 0],
      [2, 120],
    ],
    undefined,
  ],
  [
    'a backlog that arrives at once',
    [
      [0, -120],
      [0, -120],
      [1, -120],
    ],
    undefined,
  ],
  [
    'a backlog that drains slowly',
    [
      [0, -120],
      [5, -80],
      [10, -40],
    ],
    undefined,
  ],
  [
    'stamps that are early by the same time for long',
    [
      [0, -121],
      [3, -300],
      [5, -120],
      [9, -120],
    ],
    -120,
  ],
])('judges %s', (_, minutes, expected) => {
  const lead = provenLead(
    minutes.map(([receivedAt, lead]) => ({ receivedAt: receivedAt * MINUTE, lead: lead * MINUTE })),
  );
  expect(lead && lead / MINUTE).toBe(expected);
});
