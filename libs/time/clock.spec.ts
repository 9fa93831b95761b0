import { DAY, HOUR, MINUTE, MovableClock, SystemClock } from '.';

describe('MovableClock', () => {
  it('fires what a jump passes, in order, and keeps the rest', async () => {
    const clock = new MovableClock(new Date('2026-03-01T00:00:00Z'));
    const fired: string[] = [];
    clock.after(2 * MINUTE, () => fired.push('second'));
    clock.after(MINUTE, () => fired.push('first'));
    clock.after(MINUTE, () => fired.push('cancelled'))();
    clock.after(HOUR, () => fired.push('later'));

    await clock.advance(10 * MINUTE);
    expect(fired).toEqual(['first', 'second']);
    await clock.advance(HOUR);
    expect(fired).toEqual(['first', 'second', 'later']);
    expect(clock.now().toISOString()).toMatch(/^2026-03-01T01:10/);
  });

  it('keeps its timers and its steady time when it is set back or forward', async () => {
    const clock = new MovableClock();
    const [wall, steady, fired] = [clock.now(), clock.steady.now(), jest.fn()];
    clock.after(MINUTE, fired);
    clock.step(DAY);
    await clock.advance(0);
    expect(fired).not.toHaveBeenCalled();
    clock.step(-3 * DAY);
    await clock.advance(HOUR);
    expect(fired).toHaveBeenCalledTimes(1);
    expect([clock.since(wall), clock.steady.since(steady)].map((ms) => Math.round(ms / HOUR))).toEqual([-47, 1]);
  });

  it('lets an answer that is under way cancel its deadline before a jump', async () => {
    const clock = new MovableClock();
    const timedOut = jest.fn();
    setTimeout(clock.deadline(MINUTE, timedOut), 20);
    await clock.advance(HOUR);
    expect(timedOut).not.toHaveBeenCalled();
  });

  it('times out a peer that stays silent', async () => {
    const clock = new MovableClock(new Date(), 10);
    const timedOut = jest.fn();
    clock.deadline(MINUTE, timedOut);
    await clock.advance(HOUR);
    expect(timedOut).toHaveBeenCalledTimes(1);
  });
});

describe('SystemClock', () => {
  afterEach(() => jest.useRealTimers());

  it("waits out a time longer than Node's timers hold", () => {
    jest.useFakeTimers();
    const callback = jest.fn();
    new SystemClock().after(60 * DAY, callback);
    jest.advanceTimersByTime(59 * DAY);
    expect(callback).not.toHaveBeenCalled();
    jest.advanceTimersByTime(DAY);
    expect(callback).toHaveBeenCalledTimes(1);
  });

  it('ends a sleep when its signal aborts', async () => {
    const stop = new AbortController();
    const sleeping = new SystemClock().sleep(DAY, stop.signal);
    stop.abort();
    await expect(sleeping).resolves.toBeUndefined();
  });
});
