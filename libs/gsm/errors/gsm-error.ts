import { BROKEN_OFF, type Entry, NETWORK_FAULT, type RetryKind, unknownOutcome } from './advice';
import { CME } from './cme';
import { CME_NETWORK } from './cme-network';
import { CMS } from './cms';

export type ErrorFamily = 'CME' | 'CMS';

const CATALOGUE = { CME: { ...CME, ...CME_NETWORK }, CMS };
// Names from other editions of the standards, and from makers.
const OTHER_NAMES: Record<ErrorFamily, [words: string, code: number][]> = {
  CME: [['unknown error', 100]],
  CMS: [
    ['unassigned number', 1],
    ['destination out of order', 27],
    ['resources unavailable', 47],
    ['semantically incorrect message', 95],
    ['unknown', 500],
    ['device busy', 515],
  ],
};
const LONGEST_WORDS = 120;
const ASK_THE_MANUAL = unknownOutcome('Look it up in the modem’s AT command manual.');

/** Removes the differences in how makers spell the same error text. */
function wordsKey(words: string): string {
  return words
    .toLowerCase()
    .replace(/\(u\)sim|usim/g, 'sim')
    .replace('isation', 'ization')
    .replace('adapter', 'adaptor')
    .replace(/[^a-z0-9]/g, '');
}

function codeOf(family: ErrorFamily, words: string): number | null {
  if (/^\d{1,9}$/.test(words)) return Number(words);
  const key = wordsKey(words);
  const found = Object.entries(CATALOGUE[family]).find(([, [title]]) => wordsKey(title) === key);
  return found ? Number(found[0]) : (OTHER_NAMES[family].find(([name]) => wordsKey(name) === key)?.[1] ?? null);
}

function unlisted(family: ErrorFamily, code: number): Entry {
  // TS 24.011 table 8.4 says to treat any other cause as a temporary failure.
  if (family === 'CMS' && code < 128) return ['network cause', 'The network refused with a rare cause.', BROKEN_OFF];
  if (family === 'CMS' && code < 256) {
    return ['service centre cause', 'The service centre refused with a cause of its own.', NETWORK_FAULT];
  }
  return code < (family === 'CME' ? 256 : 512)
    ? ['reserved code', 'The standard gives this code no meaning.', ASK_THE_MANUAL]
    : ['maker’s own code', 'Its meaning depends on the make of the modem.', ASK_THE_MANUAL];
}

/** Some modems print the text of a CMS error as a CME error, or the reverse. */
function byWordsAlone(family: ErrorFamily, words: string): Entry {
  const other = family === 'CME' ? 'CMS' : 'CME';
  const code = codeOf(other, words);
  const entry = code === null ? undefined : CATALOGUE[other][code];
  return entry ?? [words || 'no code', 'The standard does not have this error.', ASK_THE_MANUAL];
}

/** A `+CME ERROR` or `+CMS ERROR`, from its number or from the words that `AT+CMEE=2` gives. */
export class GsmError extends Error {
  override readonly name = 'GsmError';
  readonly family: ErrorFamily;
  /** Null for words that have no code in this family. */
  readonly code: number | null;
  readonly title: string;
  readonly explanation: string;
  readonly remedy: string;
  readonly retry: RetryKind;

  constructor(family: ErrorFamily, codeOrWords: number | string) {
    const words = String(codeOrWords).trim().slice(0, LONGEST_WORDS);
    const code = codeOf(family, words);
    const [title, explanation, { remedy, retry }] =
      code === null ? byWordsAlone(family, words) : (CATALOGUE[family][code] ?? unlisted(family, code));
    super(`${family} ${code ?? 'error'} (${title}): ${explanation}`);
    this.family = family;
    this.code = code;
    this.title = title;
    this.explanation = explanation;
    this.remedy = remedy;
    this.retry = retry;
  }
}

/** Null when the line is neither a `+CME ERROR` nor a `+CMS ERROR`. */
export function parseGsmError(line: string): GsmError | null {
  const match = /^\+?(CM[ES]) ERROR\b:?/i.exec(line.trim());
  if (!match) return null;
  return new GsmError(match[1]?.toUpperCase() === 'CME' ? 'CME' : 'CMS', line.trim().slice(match[0].length));
}
