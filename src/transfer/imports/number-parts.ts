import type { Row } from '../files/table';
import { plainText } from './cells';
import { type Column, columnTitle } from './columns';
import { tryReadPhone } from './phone-reading';

const LONGEST_CODE = 20;
const NUMBER_TOPICS = ['phone', 'mobile', 'sim'] as const;

/** The columns of the codes that go before a number. */
export interface CodeColumns {
  countryCode?: number;
  areaCode?: number;
}

/** Finds area codes whose heading is not known: the next column's cells are mobile numbers only with these codes. */
export function findCodeColumns(candidates: Column[], country: string | null): void {
  for (const [position, column] of candidates.entries()) {
    const next = candidates[position + 1];
    if (next?.index !== column.index + 1 || next.sample.length === 0) continue;
    if (next.meaning?.field !== 'phone' && !NUMBER_TOPICS.some((topic) => next.topics.has(topic))) continue;
    const isCompleted = ({ cells }: Row): boolean => {
      const [code = '', number = ''] = cells.slice(column.index, column.index + 2);
      const isCut = /^[\d ()+/-]{3,9}$/.test(code) && /^[\d -]{6,11}$/.test(number) && !tryReadPhone(number, country);
      return isCut && tryReadPhone(`${code} ${number}`, country)?.kind === 'mobile';
    };
    if (!next.sample.every(isCompleted)) continue;
    column.field = 'areaCode';
    column.remark = `${columnTitle(column)} was taken for "Area code" by its content. Check that.`;
  }
}

/** Codes belong to the number that follows them, or to the only number wherever it stands. */
export function codeColumnsOf(phone: Column, columns: Column[]): CodeColumns {
  const isOnly = phone.field === 'phone' && columns.filter(({ field }) => field === 'phone').length === 1;
  const only = (wanted: string): number | undefined => {
    const [first, second] = isOnly ? columns.filter(({ field }) => field === wanted) : [];
    const next = first && columns[first.index + 1];
    const hasOwnNumber = (['phone', 'mobile', 'otherNumber'] as const).some((topic) => next?.topics.has(topic));
    return second || (hasOwnNumber && wanted === 'areaCode') ? undefined : first?.index;
  };
  const before = (index: number, wanted: string): number | undefined =>
    columns[index - 1]?.field === wanted ? index - 1 : undefined;
  const areaCode = before(phone.index, 'areaCode') ?? only('areaCode');
  return { areaCode, countryCode: before(areaCode ?? phone.index, 'countryCode') ?? only('countryCode') };
}

/** Puts the codes before a number, unless it has its own. */
export function withCodes(given: string, cells: string[], columns: CodeColumns, country: string | null): string {
  const codeIn = (column: number | undefined): string => {
    const code = plainText(cells[column ?? -1]?.slice(0, LONGEST_CODE) ?? '');
    return /\d/.test(code) ? code.replace(/[.,]0$/, '') : '';
  };
  const [countryCode, areaCode] = [codeIn(columns.countryCode), codeIn(columns.areaCode)];
  if (countryCode + areaCode === '' || /^\(?\+/.test(given)) return given;
  // The zero of 2345671.0 would become a digit of the number.
  const number = given.replace(/^(\d+)[.,]00?$/, '$1');
  const prefix = countryCode === '' || /^(\+|00)/.test(areaCode) ? '' : countryCode.replace(/^(\+|00)?/, '+');
  const digits = number.replace(/\D/g, '');
  // No subscriber's number is this long, so one that begins with a trunk prefix has an area code of its own.
  const hasAreaCode = /^[08]\d{9}/.test(digits) && !/^(\+|00)/.test(areaCode);
  if (hasAreaCode && digits.startsWith('00')) return number;
  const joined = [prefix, hasAreaCode ? '' : areaCode, number].filter(Boolean).join(' ');
  const repeatsAreaCode = areaCode !== '' && digits.startsWith(areaCode.replace(/\D/g, ''));
  return repeatsAreaCode && !tryReadPhone(joined, country) ? `${prefix} ${number}`.trim() : joined;
}
