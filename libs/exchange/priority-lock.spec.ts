import { setImmediate as nextTurn } from 'node:timers/promises';
import { PriorityLock } from '.';

describe('PriorityLock', () => {
  it('refuses more than 10,000 waiting jobs', async () => {
    const lock = new PriorityLock();
    const jobs = Array.from({ length: 10_002 }, () =>
      lock.run('poll', async () => 'done').catch((error) => error.reason),
    );
    expect((await Promise.all(jobs)).slice(-2)).toEqual(['done', 'busy']);
  });

  it.each([
    [undefined, 'crrrrrrrss'],
    [3, 'crrrsrrrsr'],
  ])(
    'runs one job at a time by priority, and with mostPassedOver %s in the order %s',
    async (mostPassedOver, expected) => {
      const lock = new PriorityLock<string>({ priorities: ['c', 'r', 's'], mostPassedOver });
      let order = '';
      const run = (priority: string) =>
        lock.run(priority, async () => {
          order += priority;
          await nextTurn();
          if (priority === 'c') throw new Error('A failure releases the lock too');
        });
      await Promise.allSettled([...'cssrrrrrrr'].map(run));
      expect(order).toBe(expected);
    },
  );
});
