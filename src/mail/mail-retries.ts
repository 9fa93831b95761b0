import { DAY, HOUR, MINUTE, SECOND } from '../../libs/time';
import type { MailFault } from './mail-fault';

/** Even a 5xx is tried again for this long: a wrong password or relay rule gets mended, and the mail still matters. */
const PATIENCE = 3 * DAY;
/** These take about five minutes. */
const QUICK_ATTEMPTS = 18;

/** It goes by attempts and not by age, since the clock may have jumped. */
function waitAfter(attempts: number, fault: MailFault): number {
  if (fault === 'no-server') return HOUR;
  if (attempts < QUICK_ATTEMPTS) return Math.min(2 ** attempts, 20) * SECOND;
  return Math.min(MINUTE * 1.2 ** (attempts - QUICK_ATTEMPTS), 15 * MINUTE);
}

/** How long to wait after a failed attempt. Undefined once the mail is old and has had the attempts of all that time. */
export function retryWait(attempts: number, age: number, fault: MailFault): number | undefined {
  let waited = 0;
  for (let attempt = 1; attempt < attempts && waited <= PATIENCE; attempt++) waited += waitAfter(attempt, fault);
  return age > PATIENCE && waited > PATIENCE ? undefined : waitAfter(attempts, fault);
}
