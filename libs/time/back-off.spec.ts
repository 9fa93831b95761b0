import { backOffMs } from './back-off';

it('doubles the wait up to its limit, and stays there', () => {
  const waits = [1, 2, 3, 4, 5000].map((failures) => backOffMs({ firstMs: 10, longestMs: 50 }, failures));
  expect(waits).toEqual([10, 20, 40, 50, 50]);
});

it('takes another factor', () => {
  expect(backOffMs({ firstMs: 100, longestMs: 1000, factor: 1.5 }, 3)).toBe(225);
});
