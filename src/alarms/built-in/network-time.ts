import { MINUTE } from '../../../libs/time';

/** Less than the error of a wrong time zone, and more than an ordinary delivery takes. */
const FAR = 25 * MINUTE;
const STEADY_WITHIN = 2 * MINUTE;
const SHORTEST_WATCH = 5 * MINUTE;

/** One SMS as evidence of the network's time. */
export interface Sample {
  receivedAt: number;
  /** Its time stamp minus `receivedAt`. */
  lead: number;
}

export const agrees = (lead: number): boolean => Math.abs(lead) < FAR;

/**
 * How far the network is ahead of our clock (negative: behind it), if that is far and these messages prove it. A message
 * cannot arrive before it is sent, but it can be held up. So early stamps count only if they are early by the same
 * amount for some time, which those of a backlog are not.
 */
export function provenLead(samples: Sample[]): number | undefined {
  if (samples.some(({ lead }) => agrees(lead))) return undefined;
  const ahead = samples.filter(({ lead }) => lead > 0);
  if (ahead.length >= 2) return ahead.at(-1)?.lead;
  const least = Math.max(...samples.map(({ lead }) => lead));
  const alike = samples.filter(({ lead }) => least - lead <= STEADY_WITHIN).map(({ receivedAt }) => receivedAt);
  return alike.length >= 3 && Math.max(...alike) - Math.min(...alike) >= SHORTEST_WATCH ? least : undefined;
}
