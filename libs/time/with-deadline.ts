import type { Clock } from './clock';

/**
 * Settles as the work does, unless that takes longer than `ms`. Then it gives what `onTimeout` returns or throws.
 * The work is not stopped, and its late result or failure is ignored.
 */
export async function withDeadline<T, Late>(
  clock: Clock,
  ms: number,
  work: Promise<T> | T,
  onTimeout: () => Late,
): Promise<T | Late> {
  let cancel = (): void => undefined;
  const timeUp = new Promise<void>((resolve) => (cancel = clock.deadline(ms, resolve)));
  try {
    return await Promise.race([work, timeUp.then(onTimeout)]);
  } finally {
    cancel();
  }
}
