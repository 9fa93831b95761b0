import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { breachesIn } from './model';

/** These were recorded by playing the stories against that release, with PROMISE_RECORDS set. */
it.each([
  ['a-fault-comes-again-after-nobody-pressed-the-button', /has not been told: a further report/],
  ['an-acknowledged-fault-stands-for-a-day', /has not been told: a fault that stands/],
  ['the-stamps-fall-back-by-an-hour', /is told as cleared while it is present/],
  ['a-cause-chatters', /is told more than 18 times/],
  ['the-clock-is-set-back-while-mail-fails', /has not been told: a new fault/],
])('finds the breach in what release 0.1.0 did when %s', (name, breach) => {
  const record = JSON.parse(readFileSync(join(__dirname, '0.1.0', `${name}.json`), 'utf8'));
  expect(breachesIn(record)[0]).toMatch(breach);
});
