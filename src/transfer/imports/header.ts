import { Invalid } from '../../platform/errors';
import { HEADER_SEARCH_ROWS } from '../files/read-table';
import { best, type Row } from '../files/table';
import { isPlaceholder } from './cells';
import { type Field, folded } from './fields';
import { topicsOf } from './heading-words';

const LONGEST_HEADING = 100;
const MOST_LOWER_ROWS = 4;
const LOOKS_LIKE_DATA = /@|\d[\d\s()/-]{5}/;

interface Meaning {
  field: string;
  vague: boolean;
}

export interface Heading {
  text: string;
  /** What stands above it in a header of several rows, such as "Caretaker" above "Name" and "Phone". */
  above: string;
  meaning?: Meaning;
}

export interface Header {
  /** The row that names the most fields; 0 if there is no header. */
  number: number;
  rows: Row[];
  headings: Heading[];
}

/** Finds a table's header, which may have several rows, and what its headings mean. */
export class HeaderFinder {
  private readonly meanings = new Map<string, Meaning>();

  constructor(fields: readonly Field[]) {
    for (const { name: field, label, headers, vague } of fields) {
      for (const word of vague?.split(',') ?? []) this.meanings.set(folded(word), { field, vague: true });
      for (const word of [field, label, ...headers.split(',')])
        this.meanings.set(folded(word), { field, vague: false });
    }
  }

  /** How much the likeliest row looks like a header. */
  score(rows: Row[]): number {
    return this.scoreOf(this.likeliest(rows));
  }

  find(rows: Row[], chosenRow?: number): Header {
    const main =
      chosenRow === undefined
        ? (this.likeliest(rows) ?? rowAboveData(rows))
        : rows.find(({ number }) => number === chosenRow);
    if (chosenRow && !main) throw Invalid.field('headerRow', `row ${chosenRow} is empty`);
    if (!main) return { number: 0, rows: [], headings: [] };
    const index = rows.indexOf(main);
    const before = rows[index - 1];
    const headerRows = before?.number === main.number - 1 && this.beginsHeader(before, main) ? [before, main] : [main];
    for (const [offset, lower] of rows.slice(index + 1, index + 1 + MOST_LOWER_ROWS).entries()) {
      // Below its second row, a header goes on only as far as its merged cells reach.
      const goesOn = offset === 0 ? this.continuesHeader(main, lower) : this.isMergedInto(main, lower);
      if (lower.number !== main.number + offset + 1 || !goesOn) break;
      headerRows.push(lower);
    }
    const width = Math.max(...headerRows.map(({ cells }) => cells.length));
    const headings = Array.from({ length: width }, (_, column) => this.headingOf(headerRows, column));
    return { number: main.number, rows: headerRows, headings };
  }

  private meaningOf(text: string): Meaning | undefined {
    return this.meanings.get(folded(text.slice(0, LONGEST_HEADING).replace(/[([].*[)\]]\W*$/s, '')));
  }

  private likeliest(rows: Row[]): Row | undefined {
    const header = best(rows.slice(0, HEADER_SEARCH_ROWS), (row) => this.scoreOf(row));
    return this.scoreOf(header) > 0 ? header : undefined;
  }

  /** A known heading counts twice as much as one that only contains a known word. */
  private scoreOf(row: Row | undefined): number {
    const scores = new Map<string, number>();
    const cells = new Set(row?.cells);
    for (const cell of cells) {
      const field = this.meaningOf(cell)?.field;
      if (field) scores.set(field, 2);
      // A title is the only text in its row, and may have any word in it.
      if (field || cells.size < 2 || cell.length > LONGEST_HEADING || LOOKS_LIKE_DATA.test(cell)) continue;
      const topics = topicsOf(cell);
      const hinted = (['name', 'email', 'phone', 'mobile', 'sim'] as const).find((topic) => topics.has(topic));
      const hintedField = hinted === 'mobile' || hinted === 'sim' ? 'phone' : hinted;
      if (hintedField && !scores.has(hintedField)) scores.set(hintedField, 1);
    }
    return [...scores.values()].reduce((sum, score) => sum + score, 0);
  }

  private nameColumnOf({ cells }: Row): number {
    return cells.findIndex((cell) => /^(name|firstName|lastName)$/.test(this.meaningOf(cell)?.field ?? ''));
  }

  /** The upper row is part of the header, and not a title, if it has captions over groups of columns or the name's heading. */
  private beginsHeader(upper: Row, main: Row): boolean {
    const nameColumn = this.nameColumnOf(upper);
    if (nameColumn >= 0 && this.nameColumnOf(main) < 0 && !main.cells[nameColumn]) return true;
    const isTitle = new Set(upper.cells.filter(Boolean)).size === 1 && Boolean(upper.cells[this.nameColumnOf(main)]);
    return !isTitle && hasWideCell(upper);
  }

  private continuesHeader(main: Row, lower: Row): boolean {
    const known = lower.cells.flatMap((cell, column) => (this.meaningOf(cell) ? column : []));
    if (lower.cells.some((cell) => LOOKS_LIKE_DATA.test(cell))) return false;
    if (this.isMergedInto(main, lower)) return true;
    const nameColumn = this.nameColumnOf(main);
    const hasNoName = nameColumn >= 0 && !lower.cells[nameColumn];
    return (hasNoName && known.length > 0) || (hasWideCell(main) && known.length > 1);
  }

  /** A known heading is merged down into the lower row. */
  private isMergedInto(main: Row, { cells, merges }: Row): boolean {
    return cells.some((cell, column) => (merges?.[column]?.top ?? Infinity) <= main.number && this.meaningOf(cell));
  }

  /** The lowest text is the most exact one. Where it is not known, the one above it may be. */
  private headingOf(rows: Row[], column: number): Heading {
    const texts = rows.map(({ cells }) => (cells[column] ?? '').slice(0, LONGEST_HEADING)).filter(Boolean);
    const [text = '', ...upper] = [...new Set(texts)].reverse();
    const inherited = upper.map((each) => this.meaningOf(each)).find(Boolean);
    return {
      text,
      above: upper.join(' '),
      meaning: this.meaningOf(text) ?? (inherited && { ...inherited, vague: true }),
    };
  }
}

/** A header without one known word: it has words above the first numbers or addresses. */
function rowAboveData(rows: Row[]): Row | undefined {
  const isData = (cell: string): boolean => LOOKS_LIKE_DATA.test(cell.slice(0, LONGEST_HEADING));
  const index = rows.slice(0, HEADER_SEARCH_ROWS).findIndex(({ cells }) => new Set(cells.filter(Boolean)).size > 1);
  const [upper, lower] = [rows[index], rows[index + 1]];
  if (!upper || !lower || upper.cells.some(isData)) return undefined;
  const above = lower.cells.flatMap((cell, column) => (isData(cell) ? (upper.cells[column] ?? '') : []));
  return above.length > 0 && above.every((cell) => /\p{L}/u.test(cell) && !isPlaceholder(cell)) ? upper : undefined;
}

function hasWideCell({ merges = [], cells }: Row): boolean {
  return merges.some((merge) => merge !== undefined && merge.right > merge.left && Boolean(cells[merge.left]));
}
