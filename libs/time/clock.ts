export type Cancel = () => void;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The only source of time. A class, so that it also serves as an injection token. */
export abstract class Clock {
  abstract now(): Date;

  /** The same clock without the steps of the wall clock. Measure waits by it; never store or show its times. */
  // eslint-disable-next-line @typescript-eslint/prefer-return-this-type -- subclasses give another clock
  get steady(): Clock {
    return this;
  }

  /** Calls back once, after a wait that is expected to run out. */
  abstract after(ms: number, callback: () => void): Cancel;

  /** Like `after`, for a time-out that a peer's answer is expected to cancel first. */
  deadline(ms: number, callback: () => void): Cancel {
    return this.after(ms, callback);
  }

  fromNow(ms: number): Date {
    return new Date(this.now().getTime() + ms);
  }

  since(moment: Date): number {
    return this.now().getTime() - moment.getTime();
  }

  /** Resolves after the wait, or as soon as the signal aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const finish = (): void => {
        cancel();
        signal?.removeEventListener('abort', finish);
        resolve();
      };
      const cancel = this.after(ms, finish);
      signal?.addEventListener('abort', finish);
    });
  }
}

// Node fires a longer timer at once.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Tells another time than `base`, and uses its timers. */
export class DerivedClock extends Clock {
  constructor(
    private readonly base: Clock,
    private readonly read: () => number,
  ) {
    super();
  }

  now(): Date {
    return new Date(this.read());
  }

  after(ms: number, callback: () => void): Cancel {
    return this.base.after(ms, callback);
  }

  override deadline(ms: number, callback: () => void): Cancel {
    return this.base.deadline(ms, callback);
  }
}

export class SystemClock extends Clock {
  private readonly monotonic = new DerivedClock(this, () => performance.timeOrigin + performance.now());

  override get steady(): Clock {
    return this.monotonic;
  }

  now(): Date {
    return new Date();
  }

  after(ms: number, callback: () => void): Cancel {
    let timer: NodeJS.Timeout;
    const wait = (left: number): void => {
      timer =
        left > LONGEST_TIMER_MS
          ? setTimeout(wait, LONGEST_TIMER_MS, left - LONGEST_TIMER_MS)
          : setTimeout(callback, Math.max(0, left));
    };
    wait(ms);
    return () => clearTimeout(timer);
  }
}
