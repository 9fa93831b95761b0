import { ExchangeError } from './errors';

const REQUEST_PRIORITIES = ['urgent', 'command', 'poll', 'background'] as const;
export type RequestPriority = (typeof REQUEST_PRIORITIES)[number];

export interface LockOptions<Priority extends string> {
  /** The most urgent first. By default those of a request to a device. */
  priorities?: readonly Priority[];
  /** A priority that has been passed over this many times in a row goes next. By default there is no limit. */
  mostPassedOver?: number;
  /** A job is refused if this many of its priority are waiting already. By default 10,000. */
  mostWaiting?: number;
}

/** Runs one job at a time: by priority, and within a priority in the order of arrival. */
export class PriorityLock<Priority extends string = RequestPriority> {
  private readonly queues: { priority: string; passedOver: number; waiting: (() => void)[] }[];
  private locked = false;

  constructor(private readonly options: LockOptions<Priority> = {}) {
    const { priorities = REQUEST_PRIORITIES } = options;
    this.queues = priorities.map((priority) => ({ priority, passedOver: 0, waiting: [] }));
  }

  /**
   * A job may call `giveWay` between its steps to let more urgent jobs run; it stays first among those of its own
   * priority. The signal cancels a job that is still waiting.
   */
  async run<T>(
    priority: Priority,
    job: (giveWay: () => Promise<void>) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const waiting = this.queues.find((queue) => queue.priority === priority)?.waiting;
    if (!waiting) throw new RangeError(`This lock has no priority "${priority}"`);
    await this.acquire(waiting, signal);
    try {
      return await job(() => this.giveWay(waiting));
    } finally {
      this.release();
    }
  }

  private acquire(waiting: (() => void)[], signal?: AbortSignal): Promise<void> {
    const { mostWaiting = 10_000 } = this.options;
    if (signal?.aborted) throw cancelled();
    if (waiting.length >= mostWaiting) {
      throw new ExchangeError(`${mostWaiting} requests are waiting already`, 'busy', 'not-done');
    }
    if (!this.locked) {
      this.locked = true;
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      const start = (): void => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const leave = (): void => {
        waiting.splice(waiting.indexOf(start), 1);
        reject(cancelled());
      };
      signal?.addEventListener('abort', leave, { once: true });
      waiting.push(start);
    });
  }

  private giveWay(waiting: (() => void)[]): Promise<void> {
    return new Promise((resolve) => {
      waiting.unshift(resolve);
      this.release();
    });
  }

  private release(): void {
    const { mostPassedOver = Infinity } = this.options;
    const queues = this.queues.filter(({ waiting }) => waiting.length > 0);
    const next = queues.find(({ passedOver }) => passedOver >= mostPassedOver) ?? queues[0];
    for (const queue of queues) queue.passedOver = queue === next ? 0 : queue.passedOver + 1;
    this.locked = next !== undefined;
    next?.waiting.shift()?.();
  }
}

export function cancelled(): ExchangeError {
  return new ExchangeError('The request was cancelled', 'cancelled', 'not-done');
}
