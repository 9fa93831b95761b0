import {
  type CountryCode,
  getCountries,
  getCountryCallingCode,
  isSupportedCountry,
  parsePhoneNumberFromString,
  type PhoneNumber,
} from 'libphonenumber-js';

const LONGEST_INPUT = 64;
// Anything shorter without a plus is a short code, although some countries have subscriber numbers that short.
const FULL_NUMBER = /^(\+\d{3,17}|\d{7,20})$/;
const CALLING_CODES = [...new Set(getCountries().map((country) => getCountryCallingCode(country)))];

function plan(country: string | null | undefined): CountryCode | undefined {
  const code = country?.toUpperCase();
  return code && isSupportedCountry(code) ? code : undefined;
}

/** Drops what people and address books put between digits. A name stays as it is. */
function compact(input: string): string {
  if (input.length > LONGEST_INPUT) return input;
  const typed = input
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();
  const digits = typed.replace(/^((?:\+|00)[\d\s]+)\(0\)/, '$1').replace(/[\s\p{Pd}−()./]/gu, '');
  return /^\+?\d+$/.test(digits) ? digits : input.trim();
}

function possible(
  number: string,
  where: { defaultCountry?: CountryCode; defaultCallingCode?: string } = {},
): PhoneNumber[] {
  const parsed = parsePhoneNumberFromString(number, { ...where, extract: false });
  return parsed?.isPossible() ? [parsed] : [];
}

/** An E.164 number as it is dialled within its country, trunk prefix included. Null for anything else. */
export function nationalDigitsOf(number: string): string | null {
  return parsePhoneNumberFromString(number)?.formatNational().replace(/\D/g, '') ?? null;
}

/** `491701234567` in Germany could be a long local number, but is not written like one. */
function lacksOnlyThePlus(number: string, national: PhoneNumber, international: PhoneNumber): boolean {
  const writtenNationally = national.formatNational().replace(/\D/g, '') === number;
  return national.countryCallingCode === international.countryCallingCode && !writtenNationally;
}

/** What a compact number can mean at home and abroad, the likeliest first. */
function readings(number: string, country: CountryCode | undefined): PhoneNumber[] {
  if (!FULL_NUMBER.test(number)) return [];
  if (number.startsWith('+')) return possible(number);
  const [national] = country ? possible(number, { defaultCountry: country }) : [];
  // A missing plus is assumed only if that gives an assigned number. Otherwise most national numbers would match.
  const [international] = number.startsWith('00')
    ? possible(`+${number.slice(2)}`)
    : possible(`+${number}`).filter((reading) => reading.isValid());
  if (!national || !international) return [national, international].filter((reading) => reading !== undefined);
  const abroadFirst = !national.isValid() || lacksOnlyThePlus(number, national, international);
  return abroadFirst ? [international, national] : [national, international];
}

/** The number in E.164, or null for a short code, a name, or a national number whose country is not known. */
export function toE164(input: string, country?: string | null): string | null {
  return readings(compact(input), plan(country))[0]?.number ?? null;
}

/** E.164 where that is possible; otherwise the bare digits, or the name. */
export function normaliseNumber(input: string, country?: string | null): string {
  return toE164(input, country) ?? compact(input);
}

function candidates(number: string, country: CountryCode | undefined, callingCodes: readonly string[]): string[] {
  const found = readings(number, country);
  const bare = FULL_NUMBER.test(number) && !number.startsWith('+');
  if (bare && !country && !number.startsWith('00')) {
    found.push(...callingCodes.flatMap((code) => possible(number, { defaultCallingCode: code })));
  }
  const withPlus = bare ? [`+${number.replace(/^00/, '')}`] : [];
  return [...new Set([...found.map((reading) => reading.number), number, ...withPlus])];
}

/**
 * Every normalised number that a sender's number can stand for, the likeliest first, for a database look-up.
 * With no country, a national number is tried in every country.
 */
export function numberCandidates(input: string, country?: string | null): string[] {
  return candidates(compact(input), plan(country), CALLING_CODES);
}

/** With no country, a national number is read in the country of the other one. */
export function sameNumber(a: string, b: string, country?: string | null): boolean {
  const [first, second] = [compact(a), compact(b)];
  if (first === second) return first !== '';
  const home = plan(country);
  const codesOf = (number: string): string[] => readings(number, home).map((reading) => reading.countryCallingCode);
  const meanings = new Set(candidates(first, home, codesOf(second)));
  return candidates(second, home, codesOf(first)).some((candidate) => meanings.has(candidate));
}
