import { randomInt } from 'node:crypto';
import { sameNumber } from '../../libs/gsm';
import type { SelfTest } from './self-test.entity';

const TOKEN_LETTERS = 16;
const TEXT = new RegExp(`^Sitewire self-test ([a-z]{${TOKEN_LETTERS}})\\b`);

/** Letters only, so that no reader takes it for the code of an alarm or for a password. */
export function newToken(): string {
  return String.fromCharCode(...Array.from({ length: TOKEN_LETTERS }, () => 'a'.charCodeAt(0) + randomInt(26)));
}

export function textOf(token: string): string {
  return `Sitewire self-test ${token}`;
}

/** Text may follow it, since some networks add a line of their own. */
export function tokenIn(text: string): string | undefined {
  return TEXT.exec(text)?.[1];
}

export interface Arrived {
  from: string;
  modemId: number | null;
}

/**
 * What an SMS with this test's token is worth. Anybody who reads the messages sees the token, so the sender and the
 * modem must be right too. `spent` is ours but proves nothing: a second copy, or that of an older test.
 */
export function judgeArrival(
  test: Pick<SelfTest, 'number' | 'modemId' | 'open' | 'state' | 'receivedAt'>,
  { from, modemId }: Arrived,
  country: string | null,
): 'proof' | 'spent' | 'foreign' {
  if (test.number === null || !sameNumber(test.number, from, country)) return 'foreign';
  return canPass(test) && test.receivedAt === null && modemId === test.modemId ? 'proof' : 'spent';
}

export function canPass({ open, state }: Pick<SelfTest, 'open' | 'state'>): boolean {
  return open && (state === 'running' || state === 'missed');
}
