import { describeSignal, type Signal } from '../../gsm';
import { integerOf } from '../at/lines';
import type { AtCommands } from '../commands';
import type { ModemCause } from '../errors';
import type { Registration } from '../status';

// TS 27.007 §7.2; 6 and 7 are "SMS only", 9 and 10 "CSFB not preferred".
const REGISTRATIONS: Record<string, Registration> = {
  0: 'none',
  1: 'home',
  2: 'searching',
  3: 'denied',
  5: 'roaming',
  6: 'home',
  7: 'roaming',
  8: 'denied',
  9: 'home',
  10: 'roaming',
};

// For 2G and 3G calls, for LTE, for 2G and 3G packets, and for standalone 5G. Each of them can carry SMS.
const DOMAINS = ['+CREG', '+CEREG', '+CGREG', '+C5GREG'];

export const isRegistered = (registration: Registration): boolean =>
  registration === 'home' || registration === 'roaming';

/**
 * It is enough that one domain says registered; `domain` is that one, to be passed as `first` the next time.
 * `unknown` means that the modem answers none of the questions.
 */
export async function readRegistration(
  at: AtCommands,
  first?: string,
): Promise<{ registration: Registration; domain?: string }> {
  let found: Registration = 'unknown';
  for (const domain of new Set(first ? [first, ...DOMAINS] : DOMAINS)) {
    const reply = await at.unlessIgnored(at.channel.ask(`AT${domain}?`));
    // The unsolicited form has the same prefix but lacks the leading mode.
    const state = reply?.all(domain).findLast((fields) => /^\d{1,3}$/.test(fields[1] ?? ''))?.[1];
    if (state === undefined) continue;
    const registration = REGISTRATIONS[Number(state)] ?? 'none';
    if (isRegistered(registration)) return { registration, domain };
    if (found === 'unknown' || found === 'none') found = registration;
  }
  return { registration: found };
}

export function offNetworkCause(registration: Registration): ModemCause | undefined {
  if (isRegistered(registration) || registration === 'unknown') return undefined;
  const [message, remedy] =
    registration === 'denied'
      ? ['The network refuses this SIM', 'Check the SIM’s credit and contract with the operator.']
      : [
          'The modem is not on a network',
          'Check the aerial, and that the operator still runs a network for this modem.',
        ];
  return { code: 'not-registered', message, remedy };
}

export async function readSignal(at: AtCommands): Promise<Signal | null> {
  return describeSignal(integerOf((await at.channel.ask('AT+CSQ')).fields('+CSQ')[0]) ?? 99);
}

export async function readOperator(at: AtCommands): Promise<string | null> {
  return (await at.channel.ask('AT+COPS?')).fields('+COPS')[2] || null;
}

export async function readOwnNumber(at: AtCommands): Promise<string | null> {
  const [, number = '', type] = (await at.ask('AT+CNUM')).all('+CNUM')[0] ?? [];
  return /^\+?\d{3,20}$/.test(number) ? withPlus(number, type) : null;
}

/** Type 145 marks an international number, which some modems print without its plus. */
export function withPlus(number: string, type: string | undefined): string {
  return type === '145' && /^[1-9]\d*$/.test(number) ? `+${number}` : number;
}
