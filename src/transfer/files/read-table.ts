import { Invalid } from '../../platform/errors';
import { type Delimiter, readCsv } from './csv-file';
import { decodeTable } from './encoding';
import { best, type TableScorer, refuseLargeFile, type Row, unreadable } from './table';
import { isVcard, readVcards } from './vcard-file';

/** How far down a header is looked for, not counting empty rows. */
export const HEADER_SEARCH_ROWS = 50;

export const FORMATS = ['csv', 'xlsx', 'vcard'] as const;

interface FileChoices {
  encoding?: string;
  delimiter?: Delimiter;
  sheet?: string;
}

export interface Table {
  format: (typeof FORMATS)[number];
  encoding: string | null;
  delimiter: Delimiter | null;
  sheet: string | null;
  sheets: string[];
  rows: Row[];
  hiddenColumns?: number[];
  warnings: string[];
}

/** The format is detected from the content, since a file's name is often wrong. */
export function readTable(bytes: Buffer, scoreOf: TableScorer, choices: FileChoices = {}): Promise<Table> {
  return /^504b0[35]0[46]/.test(bytes.toString('hex', 0, 4))
    ? readWorkbook(bytes, scoreOf, choices)
    : readText(bytes, scoreOf, choices);
}

async function readText(bytes: Buffer, scoreOf: TableScorer, choices: FileChoices): Promise<Table> {
  refuseLargeFile(bytes.length);
  if (bytes.toString('hex', 0, 4) === 'd0cf11e0') {
    throw unreadable('this is an old Excel file (.xls), or a workbook with a password. Save it as plain .xlsx or CSV');
  }
  if (isVcard(bytes)) {
    const cards = await readVcards(bytes, choices.encoding);
    return { format: 'vcard', delimiter: null, sheet: null, sheets: [], ...cards };
  }
  const { text, encoding, doubt } = decodeTable(bytes, choices.encoding);
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(text)) {
    throw unreadable(
      'this is a web page or XML, whatever its name. Open it in a spreadsheet and save it as .xlsx or CSV',
    );
  }
  if (text.includes('\0') || text.startsWith('%PDF'))
    throw unreadable('this is neither a CSV file, an .xlsx workbook nor a vCard');
  const { rows, delimiter } = await readCsv(text, scoreOf, choices.delimiter);
  return { format: 'csv', encoding, delimiter, sheet: null, sheets: [], rows, warnings: doubt ? [doubt] : [] };
}

async function readWorkbook(bytes: Buffer, scoreOf: TableScorer, { sheet: wanted }: FileChoices): Promise<Table> {
  refuseLargeFile(bytes.length);
  const { readXlsx } = await import('./xlsx-file.js');
  const all = (await readXlsx(bytes)).map((sheet) => ({ ...sheet, score: scoreOf(sheet.sample(HEADER_SEARCH_ROWS)) }));
  const sheets = all.map(({ name }) => name);
  const visible = all.filter(({ hidden }) => !hidden);
  const chosen =
    wanted === undefined
      ? best(visible.length > 0 ? visible : all, ({ score }) => score)
      : all.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (!chosen) throw Invalid.field('sheet', `the workbook has only these: ${sheets.join(', ')}`);
  const others = all.filter((sheet) => wanted === undefined && sheet !== chosen && sheet.score > 0);
  const warnings = others.map(
    ({ name, hidden }) =>
      `The ${hidden ? 'hidden ' : ''}sheet "${name}" has a table too. Only "${chosen.name}" was read.`,
  );
  const content = { rows: chosen.allRows(), hiddenColumns: chosen.hiddenColumns() };
  return { format: 'xlsx', encoding: null, delimiter: null, sheet: chosen.name, sheets, ...content, warnings };
}
