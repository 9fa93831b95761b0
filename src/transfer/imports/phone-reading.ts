import { getCountryCallingCode, isSupportedCountry } from 'libphonenumber-js';
import { nationalDigitsOf, toE164 } from '../../../libs/gsm';
import { RowError, typedNumber } from './cells';
import { callingCodeOf, isServiceNumber, kindOfNumber, type NumberKind } from './number-plan';

interface PhoneReading {
  /** In E.164. */
  number: string;
  kind: Exclude<NumberKind, 'impossible'>;
  /** A prefix was wrong, doubled or not needed, and has been corrected. */
  mended?: boolean;
}

const LONGEST_CELL = 100;
const LABEL = /^(tel(efon)?|phone|mobile?|mob|handy|gsm|kom|тел|моб|сот)[.:]* ?(?=[+(\d])/i;
const EXTENSION =
  /\d[ ,;()]*(x|ext|extension|dw|durchwahl|app|nst|w|wew|wewn|доб|добавочный|вн|p|#|\*)[.:= ]*\d{1,6}\)?$/i;
const BETWEEN_NUMBERS = /[,;/\\|\n(]|\s(?:or|oder|lub|или)\s|\s(?=[+0])/gi;
const IP_ADDRESS = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/;
/** The serial number of a SIM card. */
export const ICCID = /^89\d{16,20}F?$/i;

const refusal = (reason: string): RowError => new RowError('phone', reason);

/** The number that a cell means. It throws a `RowError` where that is in doubt, or no network could reach it. */
export function readPhone(cell: string, country: string | null): PhoneReading {
  if (cell.length > LONGEST_CELL) throw refusal('is too long for a phone number');
  const tidy = cell
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/[\p{Pd}−]/gu, '-');
  const typed = typedNumber(tidy.trim().replace(LABEL, ''));
  if (EXTENSION.test(typed)) throw refusal('has an extension, which no SMS can reach. Give a direct number');
  if (goesOnAfterNumber(typed, country)) {
    throw refusal('has a second number or an extension after the first. Keep one number');
  }
  const compact = compacted(typed);
  if (ICCID.test(compact)) throw refusal('is the serial number of a SIM card (ICCID), not its phone number');
  if (!/^\+?\d+$/.test(compact) || IP_ADDRESS.test(typed)) {
    throw refusal('must be one phone number, such as +4915112345678');
  }
  const number = inE164(compact, country);
  const kind = number === undefined ? 'impossible' : kindOfNumber(number);
  if (number !== undefined && kind === 'mobile') return { number, kind };
  const mended = withMendedPrefix(compact, number, kind, country);
  if (mended) return mended;
  if (number === undefined || kind === 'impossible') throw refusal(whyImpossible(compact, country));
  if (/^[1-9]/.test(compact)) refuseDoubtfulDigits(typed, { number, kind });
  if (isServiceNumber(number)) throw refusal(`${number} is a freephone or service number, which no SMS can reach`);
  return { number, kind };
}

/** Undefined where `readPhone` refuses. */
export function tryReadPhone(cell: string, country: string | null): PhoneReading | undefined {
  try {
    return readPhone(cell, country);
  } catch (error) {
    if (error instanceof RowError) return undefined;
    throw error;
  }
}

function compacted(typed: string): string {
  return typed
    .replace(/^(\(?(?:\+|00)[\d\s)-]+)\(0\)/, '$1')
    .replace(/[\s\-()./]/g, '')
    .replace(/^(\+\d{1,3})\1|^\+(?=\+)/, '$1');
}

function inE164(compact: string, country: string | null): string | undefined {
  const usual = toE164(compact, country);
  if (usual !== null) return usual;
  // Numbers for machines are longer than `toE164` allows.
  if (/^(\+|00)/.test(compact)) return compact.replace(/^00/, '+');
  const home = homeCodeOf(country);
  const guesses = [`+${compact}`, ...(home ? [`+${home}${compact.replace(/^0/, '')}`] : [])];
  return guesses.find((guess) => kindOfNumber(guess) === 'mobile');
}

function homeCodeOf(country: string | null): string | undefined {
  const code = country?.toUpperCase();
  return code && isSupportedCountry(code) ? getCountryCallingCode(code) : undefined;
}

/** `0171 2345671/2` means two numbers, although its digits together would make a third. */
function goesOnAfterNumber(typed: string, country: string | null): boolean {
  const cuts = [...typed.matchAll(BETWEEN_NUMBERS)].map(({ index }) => index);
  // A dash separates two numbers only if the cell does not also use dashes to group digits.
  if (typed.indexOf('-') === typed.lastIndexOf('-') || /\d{6}-\d\d?$/.test(typed)) cuts.push(typed.lastIndexOf('-'));
  return cuts.some((cut) => {
    const [head, tail] = [compacted(typed.slice(0, Math.max(cut, 0))), compacted(typed.slice(cut))];
    const number = /^\+?\d{9,}$/.test(head) && /\d/.test(tail) ? toE164(head, country) : null;
    if (number === null) return false;
    const kind = kindOfNumber(number);
    if (/^\s[+0]/.test(typed.slice(cut))) return kind !== 'impossible' && tail.length >= 9;
    // The number of a land line has no fixed length in some countries, and a dash there marks a direct line.
    const isLongEnough = (nationalDigitsOf(number) ?? '').length >= 9;
    return kind === 'mobile' || (kind === 'other' && typed[cut] !== '-' && isLongEnough);
  });
}

/** Removes an extra prefix, but only if the result is a number in a known range. */
function withMendedPrefix(
  compact: string,
  number: string | undefined,
  kind: NumberKind,
  country: string | null,
): PhoneReading | undefined {
  const written = number ?? `+${compact.replace(/^\+/, '')}`;
  const code = callingCodeOf(written) ?? homeCodeOf(country) ?? '';
  const rest = written.startsWith(`+${code}`) ? written.slice(code.length + 1) : compact.replace(/^\+/, '');
  const withoutZero = `+${code}${rest.replace(/^0/, '')}`;
  const guesses = [
    withoutZero,
    // +49 49 171… and +49 0049 171…
    `+${code}${rest.replace(new RegExp(`^0{0,2}${code}0?`), '')}`,
    // A plus before a number that is complete without it: +0049 171… and +0171…
    /^\+0/.test(compact) ? toE164(compact.slice(1), country) : null,
    // The 8 that is dialled within Russia, taken for a country code. No country has 89.
    compact.replace(/^\+8(?=9\d{9}$)/, '+7'),
  ];
  const mobile = code === '' ? guesses.slice(2) : guesses;
  const found = mobile.find((guess) => guess?.startsWith('+') && kindOfNumber(guess) === 'mobile');
  if (found) return { number: found, kind: 'mobile', mended: true };
  const isLandLine = code !== '' && kind === 'impossible' && kindOfNumber(withoutZero) === 'other';
  return isLandLine ? { number: withoutZero, kind: 'other', mended: true } : undefined;
}

function whyImpossible(compact: string, country: string | null): string {
  if (compact.length < 8) return 'is too short. Give the whole number, with its area code';
  if (country === null && !/^(\+|00)/.test(compact)) {
    return 'needs its country code, as in +49151…, since no country is set for this installation';
  }
  return `${compact} has too many or too few digits, or a wrong prefix`;
}

/** If digits start with neither a plus nor a zero and are not a mobile number, a prefix has probably been lost. */
function refuseDoubtfulDigits(typed: string, { number, kind }: PhoneReading): void {
  const digits = compacted(typed);
  if (number === `+${digits}`) return;
  const abroad = [`+${digits}`, digits.replace(/^8(?=9\d{9}$)/, '+7')].find(
    (guess) => guess.startsWith('+') && kindOfNumber(guess) === 'mobile',
  );
  const isWrittenNationally = nationalDigitsOf(number) === digits;
  if (abroad && !isWrittenNationally) {
    throw refusal(`could be ${abroad} or ${number}. Format the column as text and type it with its +`);
  }
  // Only with this length can it be a land line number that has lost just its leading zero.
  if (!isWrittenNationally && (kind === 'unknown' || digits.length < 9 || digits.length > 11)) {
    throw refusal(`${digits} lacks its area code or its country code. Give the whole number`);
  }
}
