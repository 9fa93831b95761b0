import { columnLetter, type Row } from '../files/table';
import { isPlaceholder, plainText } from './cells';
import type { Heading } from './header';
import { type HeadingTopic, topicsOf } from './heading-words';

const SAMPLE_SIZE = 20;
const LONGEST_SAMPLE = 300;

/** A column while its field is being found. */
export interface Column extends Heading {
  index: number;
  letter: string;
  topics: Set<HeadingTopic>;
  /** The first rows that have something in it. */
  sample: Row[];
  field?: string;
  /** The user has said what it holds. */
  chosen?: boolean;
  /** The warning to give: why it has its field, or has none. */
  remark?: string;
}

export function columnsOf(headings: Heading[], body: Row[]): Column[] {
  const width = body.reduce((most, { cells }) => Math.max(most, cells.length), headings.length);
  const samples = Array.from({ length: width }, (): Row[] => []);
  for (const row of body) {
    for (const [index, cell] of row.cells.entries()) {
      const sample = samples[index];
      const isOwn = (row.merges?.[index]?.left ?? index) === index;
      if (sample && sample.length < SAMPLE_SIZE && isOwn && cell !== '' && !isPlaceholder(cell)) sample.push(row);
    }
  }
  return samples.map((sample, index) => {
    const heading = headings[index] ?? { text: '', above: '' };
    const topics = new Set([...topicsOf(heading.text), ...topicsOf(heading.above)]);
    return { ...heading, index, letter: columnLetter(index), topics, sample };
  });
}

export function sampleOf({ sample, index }: Column): string[] {
  return sample.map(({ cells }) => plainText((cells[index] ?? '').slice(0, LONGEST_SAMPLE)));
}

/** If a row of data is mistaken for the header, its password must not be shown. */
export function shownHeading({ text }: Column): string {
  return text.replace(/^\W*\d{1,4}\W*$/, '****');
}

/** Such as `Column C ("SIM")`. */
export function columnTitle(column: Column): string {
  return `Column ${column.letter}${column.text ? ` ("${shownHeading(column)}")` : ''}`;
}

export function mostly(cells: string[], test: (cell: string) => boolean): boolean {
  return cells.filter(test).length * 2 > cells.length;
}
