import { z } from 'zod';
import { type CallOptions, ExchangeError } from '../../../../libs/exchange';
import { DAY } from '../../../../libs/time';
import type { Visit } from '../../../remote-access/link-protocol';

/** One failure may be a lost datagram. After two in a row, the request is not made for a day. */
const FAILURES_BEFORE_PAUSE = 2;
const PAUSE = DAY;
/** An adapter that does not know a request may also say nothing. If the link is down, the next request shows that. */
const TOLERATED = ['refused', 'unexpected-reply', 'silence', 'garbled'];

const failuresSchema = z.object({ count: z.int(), lastAt: z.number() });

/**
 * Makes a request that a poll can do without, and that some adapters may not know. Gives undefined if it fails, so
 * that it never fails the poll. `name` is where its failures are counted in the site's memory.
 */
export async function tryOptional<Result>(
  { memory, clock, options }: Visit,
  name: string,
  request: (options: CallOptions) => Promise<Result>,
): Promise<Result | undefined> {
  const { count = 0, lastAt = 0 } = failuresSchema.safeParse(memory[name]).data ?? {};
  if (count >= FAILURES_BEFORE_PAUSE && Math.abs(clock.since(new Date(lastAt))) < PAUSE) return undefined;
  try {
    const result = await request({ ...options, retries: 0 });
    memory[name] = undefined;
    return result;
  } catch (error) {
    if (!(error instanceof ExchangeError && TOLERATED.includes(error.reason))) throw error;
    memory[name] = { count: count + 1, lastAt: clock.now().getTime() };
    return undefined;
  }
}
