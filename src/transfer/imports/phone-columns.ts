import { VALUE_SEPARATOR } from '../files/vcard-file';
import { type Column, mostly, sampleOf, columnTitle } from './columns';
import { codeColumnsOf, withCodes } from './number-parts';
import { callingCodeOf } from './number-plan';
import { ICCID, tryReadPhone } from './phone-reading';

interface PhoneSearch {
  country: string | null;
  /** A site has one number. A person, and an entry of an address book, may have several to choose from. */
  allowsSeveral: boolean;
  ofPeople: boolean;
}

/**
 * What most cells of a column are. `bare` cells are valid phone numbers, but look just like serial numbers.
 * `digits` could be damaged phone numbers, or anything else.
 */
type Content = 'mobiles' | 'phones' | 'bare' | 'digits' | 'short' | 'other' | 'empty';

const DIALLED = /^(\(?\+|\(?0[1-9]|00[1-9]|8[ (-])[\d ()/-]{8,20}$/;
const DECIMAL_OR_DATE = /^-?\d{1,3}[.,]\d+$|^\d\d[./-]\d\d[./-]\d{4}\b|^\d{4}-\d\d-\d\d(T|$)/;
const IMEI_OR_IMSI = /^[1-9]\d{14}$/;
const PLAIN_NUMBER = /^\d+$|,\d\d$|^[\d ,]+\.\d\d$/;

/**
 * Gives the field `phone` to the columns that hold the numbers, by their headings and their content.
 * Where that is ambiguous, it returns the error message.
 */
export function findPhoneColumns(columns: Column[], candidates: Column[], search: PhoneSearch): string | undefined {
  const contents = new Map(candidates.map((column) => [column, contentOf(column, columns, search)]));
  const holds = (column: Column, ...kinds: Content[]): boolean => kinds.includes(contents.get(column) ?? 'other');
  const holdsPhones = (column: Column): boolean => holds(column, 'mobiles', 'phones');
  // "Meter" names a serial number, but "Meter phone" does not.
  const isOtherNumber = (column: Column): boolean =>
    column.topics.has('otherNumber') && !(isCalledPhone(column) && holds(column, 'mobiles'));
  const own = candidates.filter((column) => !isSomebodyElses(column, search) && !isOtherNumber(column));

  const headed = own.filter(({ meaning }) => meaning?.field === 'phone' && !meaning.vague);
  const hinted = own.filter(({ topics }) => topics.has('phone') || topics.has('mobile') || topics.has('sim'));
  const vague = own.filter(({ meaning }) => meaning?.field === 'phone');
  const filled = headed.filter((column) => !holds(column, 'empty'));
  const damaged = hinted.filter((column) => holds(column, 'digits'));
  // A site's SIM beside a plain "Phone" is ambiguous, since the latter is often a caretaker's.
  const rivals = hinted.filter((column) => holdsPhones(column) && (search.allowsSeveral || column.topics.has('sim')));
  const alternatives = search.allowsSeveral ? damaged.filter(({ topics }) => topics.has('mobile')) : [];
  const named = [...new Set([...filled, ...rivals, ...alternatives])];
  const byContent = own.filter(holdsPhones);
  const mobiles = search.ofPeople ? byContent.filter((column) => holds(column, 'mobiles')) : [];
  // The first of these that has any column decides.
  const found = [
    named,
    byContent.filter((column) => hinted.includes(column)),
    damaged,
    mobiles,
    byContent,
    vague.filter((column) => holds(column, 'digits')),
    hinted.filter((column) => holds(column, 'short')),
    search.allowsSeveral ? headed.slice(0, 1) : headed,
  ].find((list) => list.length > 0);

  for (const column of candidates) {
    if (found?.includes(column)) {
      column.field = 'phone';
      if (!vague.includes(column))
        column.remark = `${columnTitle(column)} was taken for "Phone" by its content. Check that.`;
    } else if (!found && own.includes(column) && holds(column, 'bare')) {
      column.remark = `${columnTitle(column)} is left out: it may hold phone numbers or serial numbers. If they are phone numbers, choose "Phone" for it.`;
    } else if (holdsPhones(column) || (vague.includes(column) && !holds(column, 'empty'))) {
      column.remark = `${columnTitle(column)} is left out: ${whyLeftOut(column, holdsPhones(column), search)}.`;
    }
  }
  if (!found || found.length === 1 || (search.allowsSeveral && found === named)) return undefined;
  const letters = candidates.filter((column) => found.includes(column)).map(({ letter }) => letter);
  for (const column of found) column.remark = undefined;
  const advice = search.ofPeople ? 'Choose one.' : "Choose the one with the site's own number.";
  return `Columns ${letters.join(' and ')} each look like "Phone". ${advice}`;
}

function isCalledPhone({ topics, meaning }: Column): boolean {
  return topics.has('phone') || topics.has('mobile') || meaning?.field === 'phone';
}

function isSomebodyElses({ topics }: Column, { ofPeople }: PhoneSearch): boolean {
  return topics.has('otherPerson') || (!ofPeople && topics.has('person') && !topics.has('sim'));
}

function whyLeftOut(column: Column, holdsPhones: boolean, search: PhoneSearch): string {
  if (!holdsPhones) return 'it does not hold phone numbers';
  if (column.topics.has('otherNumber')) return 'by its heading, its numbers are not for SMS';
  if (isSomebodyElses(column, search)) return "by its heading, its numbers are somebody else's";
  return 'it holds phone numbers too, but another column fits better';
}

function contentOf(column: Column, columns: Column[], { country, ofPeople }: PhoneSearch): Content {
  if (column.sample.length === 0) return 'empty';
  const codes = codeColumnsOf(column, columns);
  const cells = sampleOf(column).map((cell, index) =>
    withCodes(cell.split(VALUE_SEPARATOR)[0] ?? '', column.sample[index]?.cells ?? [], codes, country),
  );
  const isNumeric = (cell: string): boolean =>
    /\d/.test(cell) &&
    !DECIMAL_OR_DATE.test(cell) &&
    !ICCID.test(cell.replace(/\s/g, '')) &&
    !/E\+?(1[89]|2\d)$/i.test(cell);
  const isLong = (cell: string): boolean =>
    isNumeric(cell) &&
    !(IMEI_OR_IMSI.test(cell) && tryReadPhone(cell, country)?.kind !== 'mobile') &&
    (cell.replace(/\D/g, '').length >= 7 || /\dE\+?\d/i.test(cell));
  const isMobile = (cell: string): boolean => isLong(cell) && tryReadPhone(cell, country)?.kind === 'mobile';
  const isHinted = isCalledPhone(column);
  const expectsMobiles = ofPeople || column.topics.has('sim');
  const isBare = (cell: string): boolean => isLong(cell) && isLikeSerialNumber(cell, country, expectsMobiles);
  if (!isHinted && mostly(cells, isBare)) return 'bare';
  if (mostly(cells, isMobile)) return 'mobiles';
  if (mostly(cells, (cell) => (isLong(cell) && DIALLED.test(cell)) || isMobile(cell))) return 'phones';
  // A column headed "Modem" may hold types, such as "MC55i 3012345".
  const words = isHinted ? /\p{L}{6}/u : /^\p{L}|\p{L}{6}/u;
  if (cells.some((cell) => isLong(cell) && !words.test(cell))) return 'digits';
  return mostly(cells, (cell) => isNumeric(cell) && /^[\d ()/-]{5,14}$/.test(cell)) ? 'short' : 'other';
}

/** Plain digits or an amount. A mobile number with its prefix, such as 01712345678, does not count: that is rarely chance. */
function isLikeSerialNumber(cell: string, country: string | null, expectsMobiles: boolean): boolean {
  const reading = PLAIN_NUMBER.test(cell) ? tryReadPhone(cell, country) : undefined;
  if (reading?.kind !== 'mobile') return reading !== undefined;
  const digits = cell.replace(/[.,]\d\d$|\D/g, '');
  return !expectsMobiles && reading.number === `+${callingCodeOf(reading.number) ?? ''}${digits}`;
}
