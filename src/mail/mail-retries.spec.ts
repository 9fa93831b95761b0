import { DAY, HOUR, SECOND } from '../../libs/time';
import { retryWait } from './mail-retries';

it.each(['server', 'recipient', 'no-server'] as const)(
  'tries for three days after a fault of the %s, whatever the clock says',
  (fault) => {
    for (const jump of [0, 50 * 365 * DAY]) {
      let waited = 0;
      for (let attempts = 1, wait; (wait = retryWait(attempts, waited + jump, fault)); attempts++) waited += wait;
      expect(waited).toBeGreaterThan(3 * DAY);
      expect(waited).toBeLessThanOrEqual(3 * DAY + HOUR);
    }
  },
);

it('tries again within seconds at first', () => {
  expect([1, 2, 3, 10].map((attempts) => retryWait(attempts, 7 * DAY, 'server'))).toEqual(
    [2, 4, 8, 20].map((s) => s * SECOND),
  );
});
