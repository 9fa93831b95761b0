import type { Row } from '../files/table';
import type { Header } from './header';
import type { Remarks } from './remarks';

const COLUMN_NUMBER = /^(?:(?:гр|kol|col|sp)\.? ?)?[([-]?(\d{1,3})[а-яa-z]?(?:[.)\]-]| ?\(?=.{1,30})?$/i;
const COLUMN_LETTERS = ['abcdefghijklmnopqrstuvwxyz', 'абвгдежзиклмнопрстуф'];
const ROMAN = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII'];
const LARGEST_STEP = 3;

/** The rows below the header, without those that only arrange the table. */
export function bodyRowsOf(rows: Row[], header: Header, remarks: Remarks): Row[] {
  const last = header.rows.at(-1)?.number ?? 0;
  // Printed lists repeat their header on each page.
  const repeated = [...header.rows];
  let followsHeader = header.rows.length > 0;
  return rows.filter((row) => {
    if (row.number <= last) return false;
    if (repeated.some((earlier) => hasSameCells(earlier, row))) return false;
    const numbersColumns = isColumnNumbers(row, followsHeader);
    if (numbersColumns && followsHeader) repeated.push(row);
    followsHeader = false;
    if (numbersColumns) {
      remarks.add(row.number, 'this only numbers the columns, and is left out');
    } else if (isTitle(row, header)) {
      remarks.add(row.number, 'a title that is merged across the table is left out, and gives no row its group');
    } else return true;
    return false;
  });
}

/** It works cell by cell, since the joined text of a row is huge if a long text is merged across it. */
function hasSameCells(one: Row, other: Row): boolean {
  return one.cells.length === other.cells.length && one.cells.every((cell, column) => cell === other.cells[column]);
}

/**
 * Russian and Polish forms have a row 1, 2, 3… below the header. Some use letters for the first columns, and a
 * number is missing where a column was deleted. Further down, a row counts as such only if no number is missing.
 */
function isColumnNumbers({ cells, merges }: Row, followsHeader: boolean): boolean {
  const filled = cells.filter((cell, column) => cell !== '' && (merges?.[column]?.left ?? column) === column);
  if (filled.length >= 3 && countsUp(filled, followsHeader ? Number(filled[0]) : 1)) return true;
  if (!followsHeader) return false;
  const isLettered = (letters: string): boolean => filled.every((cell, index) => cell.toLowerCase() === letters[index]);
  if (filled.length >= 3 && COLUMN_LETTERS.some(isLettered)) return true;
  const firstNumber = filled.findIndex((cell) => !/^[ABCАБВ]$/.test(cell));
  const numbers = filled
    .slice(firstNumber)
    .map((cell) => Number(COLUMN_NUMBER.exec(cell)?.[1] ?? ROMAN.indexOf(cell) + 1));
  const steps = numbers.map((number, index) => number - (numbers[index - 1] ?? 0));
  const isRising = steps.every((step, index) => step <= LARGEST_STEP && (step > 0 || (step === 0 && index > 0)));
  return isRising && new Set(numbers).size >= 2;
}

function countsUp(cells: string[], first: number): boolean {
  return cells.every((cell, index) => cell === String(first + index));
}

/** All of the row's own text is in one cell, which is merged across columns with different headings. */
function isTitle({ number, cells, merges }: Row, { headings }: Header): boolean {
  if (!merges) return false;
  const own = cells.flatMap((cell, column) =>
    cell !== '' && (merges[column]?.top ?? number) === number ? column : [],
  );
  const merge = merges[own[0] ?? 0];
  const covered = new Set(own.map((column) => headings[column]?.text).filter(Boolean));
  return merge !== undefined && own.every((column) => merges[column] === merge) && covered.size > 1;
}
