import { type BackOff, backOffMs, DAY, HOUR, MINUTE, SECOND } from '../../libs/time';
import type { MailFault } from './mail-fault';

/** Even a 5xx is tried again for this long: a wrong password or relay rule gets mended, and the mail still matters. */
const GIVE_UP_AFTER = 3 * DAY;
/** These take about five minutes. */
const QUICK_ATTEMPTS = 17;
const QUICK: BackOff = { firstMs: 2 * SECOND, longestMs: 20 * SECOND };
const SLOW: BackOff = { firstMs: MINUTE, longestMs: 15 * MINUTE, factor: 1.2 };

/** The wait depends on the attempts and not on the mail's age, because the clock may have jumped. */
function waitAfter(attempts: number, fault: MailFault): number {
  if (fault === 'no-server') return HOUR;
  return attempts <= QUICK_ATTEMPTS ? backOffMs(QUICK, attempts) : backOffMs(SLOW, attempts - QUICK_ATTEMPTS);
}

/** How long to wait after a failed attempt. Undefined once the mail is three days old and was tried for that long. */
export function retryWait(attempts: number, age: number, fault: MailFault): number | undefined {
  let waited = 0;
  for (let attempt = 1; attempt < attempts && waited <= GIVE_UP_AFTER; attempt++) waited += waitAfter(attempt, fault);
  return age > GIVE_UP_AFTER && waited > GIVE_UP_AFTER ? undefined : waitAfter(attempts, fault);
}
