import { getCountries, getCountryCallingCode, parsePhoneNumberFromString } from 'libphonenumber-js/max';
import examples from 'libphonenumber-js/mobile/examples';

/** `other` is mostly a land line. `unknown` has a fitting length, but is in no range that is known. */
export type NumberKind = 'mobile' | 'other' | 'unknown' | 'impossible';

// The library knows few of the long ranges for machines. These are in Belgium, France, Spain, Portugal, Luxembourg,
// Ireland, Finland, Hungary, Italy, Denmark, Sweden and Norway, and the codes 882 and 883 that belong to no country.
const MACHINE_RANGES = /^\+(3277|33700|3459|35149|35260|35388|35849|3671|39319|4537|46719|4758|88[23])/;
const FEWEST_MACHINE_DIGITS = 13;
const MOST_DIGITS = 15;
const FEWEST_DIGITS = 8;

/** Such as `48 9`: a country code, and the usual count of digits that follow it in a mobile number. */
const MOBILE_LENGTHS = new Set(
  getCountries().map((country) => `${getCountryCallingCode(country)} ${examples[country].length}`),
);

/** What the numbering plans say of a number that is written as `+` and digits. */
export function kindOfNumber(number: string): NumberKind {
  const digits = number.length - 1;
  const parsed = digits >= FEWEST_DIGITS && digits <= MOST_DIGITS ? parsePhoneNumberFromString(number) : undefined;
  // The library drops a trunk prefix by itself, but a network does not.
  if (parsed?.number !== number) return 'impossible';
  if (digits >= FEWEST_MACHINE_DIGITS && MACHINE_RANGES.test(number)) return 'mobile';
  const type = parsed.getType();
  if (type) return type.endsWith('MOBILE') ? 'mobile' : 'other';
  if (parsed.nationalNumber.startsWith('0')) return 'impossible';
  if (MOBILE_LENGTHS.has(`${parsed.countryCallingCode} ${parsed.nationalNumber.length}`)) return 'unknown';
  if (parsed.isNonGeographic()) return parsed.isPossible() ? 'unknown' : 'impossible';
  return digits >= FEWEST_MACHINE_DIGITS && !beginsWithWholeNumber(number) ? 'unknown' : 'impossible';
}

/** Distinguishes a number that has too many digits from a valid one in a range of long numbers. */
function beginsWithWholeNumber(number: string): boolean {
  for (let length = number.length - 1; length > FEWEST_DIGITS + 1; length--) {
    if (parsePhoneNumberFromString(number.slice(0, length))?.isValid()) return true;
  }
  return false;
}

/** Freephone, shared-cost and premium numbers. Those of North America can take SMS. */
export function isServiceNumber(number: string): boolean {
  const type = parsePhoneNumberFromString(number)?.getType();
  return !number.startsWith('+1') && (type === 'TOLL_FREE' || type === 'SHARED_COST' || type === 'PREMIUM_RATE');
}

export function callingCodeOf(number: string): string | undefined {
  return parsePhoneNumberFromString(number.slice(0, MOST_DIGITS))?.countryCallingCode;
}
