import { RowError } from './cells';
import { readPhone } from './phone-reading';
import type { Remarks } from './remarks';

interface Owner {
  name: string;
  phone: string | null;
}

const DOUBTS = {
  other: 'the number is not a mobile one, so an SMS may not reach it',
  unknown: 'the number is in no range that is known to be in use. Check it',
};

/** Reads the numbers of one list. A site and a contact never share a number, so it needs the other list too. */
export function phoneReader(
  list: 'site' | 'contact',
  owners: Record<'site' | 'contact', Owner[]>,
  country: string | null,
  remarks: Remarks,
): (cell: string, row: number) => string {
  const other = list === 'site' ? 'contact' : 'site';
  const taken = new Map(owners[other].map(({ phone, name }) => [phone, name]));
  const stored = new Set(owners[list].map(({ phone }) => phone));
  return (cell, row) => {
    try {
      const { number, kind, mended } = readPhone(cell, country);
      if (taken.has(number)) throw new RowError('phone', `is the number of the ${other} ${taken.get(number)}`);
      if (mended) remarks.add(row, 'the prefix of the number was wrong and has been mended. Check the result');
      if (kind !== 'mobile') remarks.add(row, DOUBTS[kind]);
      return number;
    } catch (error) {
      // A short code or an odd number that was entered by hand must survive an export and an import.
      if (!(error instanceof RowError) || !stored.has(cell)) throw error;
      remarks.add(row, 'the number is stored already, but an SMS may not reach it');
      return cell;
    }
  };
}
