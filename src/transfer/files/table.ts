import { Invalid } from '../../platform/errors';

const MOST_BYTES = 10 * 2 ** 20;
const MOST_ROWS = 100_000;
export const MOST_COLUMNS = 500;
/** Where a spreadsheet ends. Up to here, empty rows are not counted against `MOST_ROWS`. */
export const LAST_ROW = 2 ** 20;

/** A merged cell. Rows count from 1 and columns from 0; both ends are included. */
export interface Merge {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** A row that is not empty, under the number that a spreadsheet shows beside it. */
export interface Row {
  number: number;
  /** Trimmed, and without the empty ones at the end. */
  cells: string[];
  /** By column, the merged cell that a cell is part of. Each part has the text of the whole. */
  merges?: (Merge | undefined)[];
  hidden?: boolean;
}

/** Tells how much the first rows look like the table that is wanted; 0 for not at all. */
export type TableScorer = (rows: Row[]) => number;

export function unreadable(reason: string): Invalid {
  return Invalid.field('content', reason);
}

export function refuseLargeFile(bytes: number): void {
  if (bytes > MOST_BYTES) throw unreadable(`the file is larger than ${MOST_BYTES / 2 ** 20} MB. Split it`);
}

export function addRow(rows: Row[], number: number, given: string[], marks?: Pick<Row, 'merges' | 'hidden'>): void {
  const width = given.findLastIndex((cell) => cell.trim() !== '') + 1;
  if (number > LAST_ROW || (width > 0 && rows.length >= MOST_ROWS)) {
    throw unreadable(`the file has more than ${MOST_ROWS.toLocaleString('en')} rows. Split it`);
  }
  if (width > MOST_COLUMNS) {
    throw unreadable(`row ${number} has more than ${MOST_COLUMNS} columns. Remove those that are not needed`);
  }
  if (width > 0) rows.push({ number, cells: given.slice(0, width).map((cell) => cell.trim()), ...marks });
}

/** 0 is A and 26 is AA. */
export function columnLetter(index: number): string {
  return (index >= 26 ? columnLetter(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

export function columnIndex(letters: string): number {
  return Buffer.from(letters).reduce((sum, code) => sum * 26 + code - 64, 0) - 1;
}

/** The first of those with the highest score. */
export function best<Item>(items: readonly Item[], score: (item: Item) => number): Item | undefined {
  const scores = items.map(score);
  return items[scores.indexOf(Math.max(...scores))];
}
