import { randomInt } from 'node:crypto';
import { sameNumber } from '../../libs/gsm';
import type { SelfTest } from './self-test.entity';

const TOKEN_LETTERS = 16;
const TEXT = new RegExp(`^Sitewire self-test ([a-z]{${TOKEN_LETTERS}})\\b`);

/** Letters only, so that it cannot be mistaken for the code of an alarm or for a password. */
export function newSelfTestToken(): string {
  return String.fromCharCode(...Array.from({ length: TOKEN_LETTERS }, () => 'a'.charCodeAt(0) + randomInt(26)));
}

export function textOf(token: string): string {
  return `Sitewire self-test ${token}`;
}

/** Text may follow it, since some networks add a line of their own. */
export function tokenIn(text: string): string | undefined {
  return TEXT.exec(text)?.[1];
}

/**
 * Whether an SMS with this test's token proves that the modem receives. Every viewer can read the token, so the sender
 * and the modem must be right too. `no-proof` is our own SMS, but a second copy, too late, or on another modem.
 */
export function judgeArrival(
  test: Pick<SelfTest, 'number' | 'modemId' | 'open' | 'state' | 'receivedAt'>,
  { from, modemId }: { from: string; modemId: number | null },
  country: string | null,
): 'proof' | 'no-proof' | 'other-sender' {
  if (test.number === null || !sameNumber(test.number, from, country)) return 'other-sender';
  return canPass(test) && test.receivedAt === null && modemId === test.modemId ? 'proof' : 'no-proof';
}

export function canPass({ open, state }: Pick<SelfTest, 'open' | 'state'>): boolean {
  return open && (state === 'running' || state === 'missed');
}
