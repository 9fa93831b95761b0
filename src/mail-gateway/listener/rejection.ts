import type { GatewayRefusal } from '../log/gateway-log';
import type { Reason } from '../log/log-entry.entity';

/** RFC 5321 §4.2.3: after 4xx the client tries again, after 5xx it tells the author. */
const CODES: Partial<Record<Reason, number>> = { 'rate-limit': 451, 'too-large': 552, unreadable: 554, loop: 554 };

/** A refusal for the SMTP client and the log. Its text never quotes the mail. */
export class Rejection extends Error implements GatewayRefusal {
  constructor(
    readonly reason: Reason,
    readonly detail: string,
    readonly responseCode = CODES[reason] ?? 550,
  ) {
    super(detail);
  }
}
