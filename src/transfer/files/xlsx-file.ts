import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Sheet as ParsedSheet } from 'read-excel-file/node';
import { fillMergedCells } from './merged-cells';
import { type SheetMarks, sheetMarksOf } from './sheet-marks';
import { addRow, columnIndex, LAST_ROW, MOST_COLUMNS, type Row, unreadable } from './table';
import { DAMAGED, runInWorker } from './worker';
import { type Entries, unzip } from './zip';

const MOST_CELLS = 10_000_000;
const PARTS = /\.xml(\.rels)?$|^mimetype$|^xl\/workbook\.bin$/;
const ADDRESS = /<(?:\w+:)?(row|c)\s(?:[^<]*?[\s:])?r\s*=\s*["']([^"'<]*)([^<]*)/g;
const ERROR_TYPE = /(<(?:\w+:)?c\s(?:[^<>]*\s)?t=)["']e["']/g;

// The reader takes only an archive. It gets a new one without compression, which holds just what has been checked.
// The date is fixed, since ZIP cannot store that of a clock which is set before 1980.
const PARSE = `(files, { zipSync }, reader) =>
  (reader.default ?? reader)(Buffer.from(zipSync(files, { level: 0, mtime: '2000-01-01' })))`;

interface Sheet {
  name: string;
  hidden: boolean;
  /** The first rows, enough to tell what the sheet holds. No limit applies, since it may not be the one to read. */
  sample(count: number): Row[];
  allRows(): Row[];
  hiddenColumns(): number[];
}

export async function readXlsx(bytes: Buffer): Promise<Sheet[]> {
  const entries = await unzip(bytes, PARTS);
  refuseOtherArchives(entries);
  await refuseHugeSheets(entries);
  const files = Object.fromEntries(withErrorsAsText(entries));
  const sheets = (await runInWorker(PARSE, files, ['fflate', 'read-excel-file/node'])) as ParsedSheet[];
  const marks = sheetMarksOf(entries);
  return sheets.flatMap(({ sheet: name, data }, index) => {
    const sheetMarks = marks[index];
    // A sheet that holds only a chart comes without data.
    return Array.isArray(data) && sheetMarks ? sheetOf(name, data, sheetMarks) : [];
  });
}

function sheetOf(name: string, data: unknown[][], marks: SheetMarks): Sheet {
  return {
    name,
    hidden: marks.hidden,
    hiddenColumns: () => marks.hiddenColumns(),
    sample(count) {
      const rows: Row[] = [];
      for (const [index, cells] of data.entries()) {
        if (rows.length < count) addRow(rows, index + 1, cells.slice(0, MOST_COLUMNS).map(textOf));
      }
      return rows;
    },
    allRows() {
      const grid = data.map((cells) => cells.map(textOf));
      const merges = fillMergedCells(grid, marks.merges());
      const hiddenRows = marks.hiddenRows();
      const rows: Row[] = [];
      for (const [index, cells] of grid.entries()) {
        const number = index + 1;
        const isOwn = (cell: string, column: number): boolean =>
          cell.trim() !== '' && (merges[index]?.[column]?.top ?? number) === number;
        if (cells.some(isOwn)) addRow(rows, number, cells, { merges: merges[index], hidden: hiddenRows.has(number) });
      }
      return rows;
    },
  };
}

function refuseOtherArchives(entries: Entries): void {
  if (entries.has('xl/workbook.xml')) return;
  const what = entries.get('mimetype')?.includes('opendocument')
    ? 'an OpenDocument file (.ods)'
    : entries.has('xl/workbook.bin')
      ? 'a binary workbook (.xlsb)'
      : 'an archive without a workbook in it';
  throw unreadable(`this is ${what}. Save the table as .xlsx or CSV`);
}

/** The reader fills in every gap, so one cell in a far corner would cost gigabytes. */
async function refuseHugeSheets(entries: Entries): Promise<void> {
  let [cells, seen] = [0, 0];
  for (const data of entries.values()) {
    if (!data.includes('sheetData')) continue;
    let [lastRow, height, width] = [0, 0, 0];
    for (const [, tag, address = '', rest = ''] of data.toString('latin1').matchAll(ADDRESS)) {
      const [, letters = '', digits] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
      const row = Number(digits);
      if (!(row <= LAST_ROW)) throw unreadable(DAMAGED);
      lastRow = Math.max(lastRow, row);
      if (tag === 'c' && !rest.includes('/>')) [height, width] = [row, Math.max(width, columnIndex(letters) + 1)];
      if (lastRow + cells + height * width > MOST_CELLS) {
        throw unreadable(
          `the workbook spans more than 10 million cells, up to ${address}. Copy the table into a new file`,
        );
      }
      if (++seen % 20_000 === 0) await nextTurn();
    }
    cells += lastRow + height * width;
  }
}

/** The reader gives nothing for `#N/A` and the like, so a failed formula would look like an empty cell. */
function withErrorsAsText(entries: Entries): Entries {
  const mend = (data: Buffer): Buffer => Buffer.from(data.toString('latin1').replace(ERROR_TYPE, '$1"str"'), 'latin1');
  return new Map([...entries].map(([name, data]) => [name, data.includes('sheetData') ? mend(data) : data]));
}

function textOf(cell: unknown): string {
  if (typeof cell === 'string') return cell;
  // A spreadsheet shows 15 digits; what follows is the noise of binary fractions.
  if (typeof cell === 'number') return String(Number(cell.toPrecision(15)));
  if (typeof cell === 'boolean') return String(cell);
  const date = cell === null ? null : (cell as Date).toJSON();
  return date?.replace(/T00:00:00\.000Z$/, '') ?? '';
}
