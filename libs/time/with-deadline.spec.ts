import { MovableClock, SECOND, withDeadline } from '.';

describe('withDeadline', () => {
  const clock = new MovableClock(new Date(), 0);

  it('settles as the work does, and then never times out', async () => {
    const onTimeout = jest.fn();
    expect(await withDeadline(clock, SECOND, Promise.resolve('done'), onTimeout)).toBe('done');
    await expect(withDeadline(clock, SECOND, Promise.reject(new Error('broken')), onTimeout)).rejects.toThrow('broken');
    await clock.advance(SECOND);
    expect(onTimeout).not.toHaveBeenCalled();
  });

  it('gives what onTimeout returns or throws, and ignores a later failure of the work', async () => {
    const work = clock.sleep(60 * SECOND).then(() => Promise.reject(new Error('too late to matter')));
    const outcomes = Promise.all([
      withDeadline(clock, 30 * SECOND, work, () => 'late'),
      withDeadline(clock, 30 * SECOND, work, () => {
        throw new Error('timed out');
      }).catch((error) => error.message),
    ]);
    await clock.advance(30 * SECOND);
    await clock.advance(30 * SECOND);
    expect(await outcomes).toEqual(['late', 'timed out']);
  });
});
