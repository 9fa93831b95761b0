import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Options, parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { propertyOf } from '../../platform/errors';
import { addRow, best, type TableScorer, MOST_COLUMNS, type Row, unreadable } from './table';

const DELIMITERS = { comma: ',', semicolon: ';', tab: '\t', pipe: '|' } as const;
export type Delimiter = keyof typeof DELIMITERS;
export const DELIMITER_NAMES = Object.keys(DELIMITERS) as [Delimiter, ...Delimiter[]];

const CHUNK_BYTES = 2 ** 14;
const SAMPLE_LENGTH = 2 ** 15;
// A spreadsheet does not show this line, and counts rows from the next one.
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t ]*(?:\r\n|\n|\r|$)/i;

const optionsFor = (delimiter: Delimiter): Options => ({
  delimiter: DELIMITERS[delimiter],
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  // The parser builds an error for each row that is shorter than the first, which makes empty ones slow.
  skip_empty_lines: true,
});

export async function readCsv(
  whole: string,
  scoreOf: TableScorer,
  given?: Delimiter,
): Promise<{ rows: Row[]; delimiter: Delimiter }> {
  const [line = '', declared] = SEPARATOR_LINE.exec(whole) ?? [];
  // DOS programs end a file with Ctrl-Z.
  const text = whole.slice(line.length, whole.endsWith('\x1a') ? -1 : undefined);
  const delimiter =
    given ?? DELIMITER_NAMES.find((name) => DELIMITERS[name] === declared) ?? (await detect(text, scoreOf));
  const rows: Row[] = [];
  await readInto(rows, text, delimiter);
  return { rows, delimiter };
}

/** The one that yields the wanted header, or else the most columns. */
async function detect(text: string, scoreOf: TableScorer): Promise<Delimiter> {
  const scores = new Map<Delimiter, number>();
  for (const delimiter of DELIMITER_NAMES) {
    const rows: Row[] = [];
    // The sample may end within quotes, and a wrong delimiter may make nonsense of them.
    await readInto(rows, text.slice(0, SAMPLE_LENGTH), delimiter, MOST_COLUMNS).catch(() => undefined);
    scores.set(delimiter, scoreOf(rows) * SAMPLE_LENGTH + rows.reduce((sum, { cells }) => sum + cells.length, 0));
  }
  return best(DELIMITER_NAMES, (name) => scores.get(name) ?? 0) ?? 'comma';
}

/** A sample is cut to `width` columns. Otherwise the limit of columns would rule out the right delimiter. */
async function readInto(rows: Row[], text: string, delimiter: Delimiter, width?: number): Promise<void> {
  let taken = 0;
  const rowNumber = (): number => taken + parser.info.empty_lines + 1;
  const take = (entry: unknown): null => {
    const { record, raw } = entry as { record: string[]; raw: string };
    // Between two stray quotation marks, whole rows would vanish into one cell.
    if (record.some((cell) => cell.startsWith('"') && /[\r\n]/.test(cell))) {
      parseAtOnce(raw, { ...optionsFor(delimiter), relax_quotes: false });
    }
    addRow(rows, rowNumber(), record.slice(0, width));
    taken++;
    return null;
  };
  const parser = parse({ ...optionsFor(delimiter), raw: true, on_record: take });
  await pipeline(chunksOf(Buffer.from(text)), parser.resume()).catch((error: unknown) => {
    // The parser's own message quotes the row, which may hold a password.
    if (!/^(CSV|INVALID)_/.test(propertyOf(error, 'code') ?? '')) throw error;
    throw unreadable(`row ${rowNumber()} has a quotation mark that is not closed`);
  });
}

async function* chunksOf(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    yield bytes.subarray(at, at + CHUNK_BYTES);
    await nextTurn();
  }
}
