import { zipSync } from 'fflate';
import { columnLetter } from '../../src/transfer/files/table';

type Cell = string | number | boolean | null;

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** Without compression, unless a level is given. */
export function zipOf(files: Record<string, string | Buffer>, level: 0 | 1 = 0) {
  const entries = Object.entries(files).map(([name, content]) => [name, new Uint8Array(Buffer.from(content))] as const);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level }));
}

function cellXml(cell: Cell, address: string) {
  if (cell === null) return '';
  if (typeof cell === 'number') return `<c r="${address}"><v>${cell}</v></c>`;
  if (typeof cell === 'boolean') return `<c r="${address}" t="b"><v>${Number(cell)}</v></c>`;
  const text = cell.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return `<c r="${address}" t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
}

function rowsXml(rows: Cell[][]) {
  const xml = rows.map((cells, index) => {
    const inner = cells.map((cell, column) => cellXml(cell, `${columnLetter(column)}${index + 1}`)).join('');
    return inner && `<row r="${index + 1}">${inner}</row>`;
  });
  return xml.join('');
}

interface Marks {
  /** Ranges of the first sheet, such as `A2:A4`. */
  merged?: string[];
  /** Names of sheets. */
  hidden?: string[];
  /** Of every sheet, counted from 1. */
  hiddenColumn?: number;
}

/** An XLSX file. A sheet is given by its rows, or by their XML. */
export function workbook(
  sheets: Record<string, Cell[][] | string>,
  { merged = [], hidden = [], hiddenColumn }: Marks = {},
) {
  const columns = hiddenColumn ? `<cols><col min="${hiddenColumn}" max="${hiddenColumn}" hidden="1"/></cols>` : '';
  const merges = `<mergeCells>${merged.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`;
  const stateOf = (name: string) => (hidden.includes(name) ? 'hidden' : 'visible');
  const each = (text: (name: string, id: number) => string) =>
    Object.keys(sheets)
      .map((name, index) => text(name, index + 1))
      .join('');
  const parts = [
    [
      'xl/workbook.xml',
      `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${each((name, id) => `<sheet name="${name}" sheetId="${id}" state="${stateOf(name)}" r:id="rId${id}"/>`)}</sheets></workbook>`,
    ],
    [
      'xl/_rels/workbook.xml.rels',
      `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${each((_, id) => `<Relationship Id="rId${id}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${id}.xml"/>`)}</Relationships>`,
    ],
    ...Object.values(sheets).map((rows, index) => [
      `xl/worksheets/sheet${index + 1}.xml`,
      `<worksheet ${MAIN}>${columns}<sheetData>${typeof rows === 'string' ? rows : rowsXml(rows)}</sheetData>${index === 0 ? merges : ''}</worksheet>`,
    ]),
  ];
  return zipOf(Object.fromEntries(parts));
}
