import type { Table } from '../files/read-table';
import type { Row } from '../files/table';
import { VALUE_SEPARATOR } from '../files/vcard-file';
import { isPlaceholder, keyOf, plainText, RowError } from './cells';
import type { Column } from './columns';
import { isGoogleLabel, topicsOf } from './heading-words';
import type { Layout } from './layout';
import { type CodeColumns, codeColumnsOf, withCodes } from './number-parts';
import { tryReadPhone } from './phone-reading';
import type { Remarks } from './remarks';
import type { Cells } from './importer';

const LONGEST_CELL = 5000;
const MOST_NUMBERS = 20;

interface RowContext {
  format: Table['format'];
  country: string | null;
  ofPeople: boolean;
  remarks: Remarks;
}

interface GivenNumber {
  text: string;
  /** Its heading or its label says so. */
  isCalledMobile: boolean;
}

/** Makes one value for each field out of a row: it joins the parts of names and numbers, and chooses among several. */
export class RowReader {
  private readonly used: Column[];
  private readonly codeColumns = new Map<Column, CodeColumns>();
  private readonly headedWidth: number;
  private sharedNumbers?: Set<string>;

  constructor(
    private readonly layout: Layout,
    private readonly context: RowContext,
  ) {
    const { columns } = layout;
    this.used = columns.filter(({ field }) => field);
    for (const column of this.used) {
      if (column.field === 'phone') this.codeColumns.set(column, codeColumnsOf(column, columns));
    }
    this.headedWidth = columns.findLastIndex(({ text, field }) => text !== '' || field) + 1;
  }

  /** Undefined for a row that is left out. */
  read(row: Row): Cells | undefined {
    const { format, remarks } = this.context;
    const { headerRow, isAddressBook } = this.layout;
    if (format === 'csv' && headerRow > 0 && row.cells.length > this.headedWidth) {
      throw new RowError(null, 'has more cells than the header. A text with the delimiter in it needs quotation marks');
    }
    const texts = this.textsOf(row);
    if (continuesRowAbove(row, [...texts.keys()])) return undefined;
    const found: Partial<Cells> = {};
    for (const [{ field = '' }, text] of texts) {
      if (!/^(phone|email|(first|middle|last)Name|company|(area|country)Code)$/.test(field)) found[field] = text;
    }
    const [name, email] = [nameOf(texts), this.emailOf(texts)];
    const phone = this.phoneOf(row, texts, isAddressBook && email !== undefined);
    if (isAddressBook && phone === undefined && email === undefined) {
      remarks.add(row.number, 'an entry without a number or an address to use is left out');
      return undefined;
    }
    // An address book shows an entry that has no name by its address.
    const shownName = name ?? (isAddressBook ? email : undefined);
    if (shownName === undefined) throw new RowError('name', 'is empty');
    if (row.hidden) remarks.add(row.number, 'this is hidden in the sheet, and is read all the same');
    return { ...found, name: shownName, ...(phone && { phone }), ...(email && { email }) };
  }

  /** The cells that are read and not empty. A cell that is merged across several of them counts for the first. */
  private textsOf({ cells, merges }: Row): Map<Column, string> {
    const texts = new Map<Column, string>();
    for (const [position, column] of this.used.entries()) {
      const merge = merges?.[column.index];
      if (merge && merge === merges[this.used[position - 1]?.index ?? -1]) continue;
      const text = checkedText(cells[column.index] ?? '', column.field ?? '');
      if (text !== '') texts.set(column, text);
    }
    return texts;
  }

  private valuesOf(text: string): string[] {
    const values = this.layout.isAddressBook ? text.split(VALUE_SEPARATOR.trim(), MOST_NUMBERS) : [text];
    return values.map((value) => value.trim()).filter((value) => value !== '' && !isPlaceholder(value));
  }

  private emailOf(texts: Map<Column, string>): string | undefined {
    const values = [...texts].flatMap(([{ field }, text]) => (field === 'email' ? this.valuesOf(text) : []));
    // For a colleague, Outlook writes Exchange's own path, and the address only in the display name.
    const [first] = values.filter((value) => !/^\/o=/i.test(value));
    return first === undefined ? undefined : (/\(([^\s()@]+@[^\s()@]+)\)$/.exec(first)?.[1] ?? first);
  }

  private numbersOf({ cells }: Row, texts: Map<Column, string>): GivenNumber[] {
    return [...this.codeColumns].flatMap(([column, codes]) => {
      const hasLabel = isGoogleLabel(this.layout.columns[column.index - 1]?.text ?? '');
      const topics = hasLabel ? topicsOf(cells[column.index - 1]?.slice(0, 100) ?? '') : column.topics;
      if (hasLabel && (topics.has('otherNumber') || topics.has('otherPerson'))) return [];
      return this.valuesOf(texts.get(column) ?? '').map((number) => ({
        text: withCodes(number, cells, codes, this.context.country),
        isCalledMobile: topics.has('mobile'),
      }));
    });
  }

  /** A mobile number goes first. One that is damaged is passed on to be refused, and not replaced by a land line. */
  private phoneOf(row: Row, texts: Map<Column, string>, isOptional: boolean): string | undefined {
    const { country, ofPeople, remarks } = this.context;
    const given = this.numbersOf(row, texts).sort((a, b) => Number(b.isCalledMobile) - Number(a.isCalledMobile));
    if (given.length <= 1 && !this.layout.isAddressBook) return given[0]?.text;
    const numbers = given
      .slice(0, MOST_NUMBERS)
      .map((each) => ({ ...each, reading: tryReadPhone(each.text, country) }));
    const [first] = numbers;
    if (!first || (first.isCalledMobile && !first.reading)) return first?.text;
    const mobiles = numbers.filter(({ reading }) => reading?.kind === 'mobile');
    if (new Set(mobiles.map(({ reading }) => reading?.number)).size > 1) {
      if (!ofPeople) throw new RowError('phone', "has several mobile numbers. Keep the site's own");
      remarks.add(
        row.number,
        'there are several mobile numbers, and only one is taken. Check that it is the right one',
      );
    }
    if (mobiles[0]) return mobiles[0].text;
    const readable = numbers.filter(({ reading }) => reading);
    if (readable.length === 0) {
      if (!isOptional) return first.text;
      remarks.add(row.number, 'a number that no SMS can reach is left out, and only the address is taken');
      return undefined;
    }
    const own = readable.find(({ text }) => !this.isShared(text));
    if (!own) remarks.add(row.number, 'a land line that several entries share is left out');
    return own?.text;
  }

  /** Colleagues in an address book have the same switchboard, but two contacts cannot have one number. */
  private isShared(number: string): boolean {
    if (!this.layout.isAddressBook) return false;
    const digitsOf = (text: string): string => text.replace(/\D/g, '');
    if (!this.sharedNumbers) {
      const seen = new Set<string>();
      this.sharedNumbers = new Set();
      for (const { cells } of this.layout.body) {
        const texts = [...this.codeColumns.keys()].flatMap(({ index }) => this.valuesOf(cells[index] ?? ''));
        for (const digits of new Set(texts.map(digitsOf))) (seen.has(digits) ? this.sharedNumbers : seen).add(digits);
      }
    }
    return this.sharedNumbers.has(digitsOf(number));
  }
}

function checkedText(cell: string, field: string): string {
  if (cell.length > LONGEST_CELL) throw new RowError(field, `is longer than ${LONGEST_CELL} characters`);
  const text = plainText(cell);
  if (/[\0\ufffd\p{Cs}]/u.test(text))
    throw new RowError(field, 'has a character that cannot be read. Check the encoding');
  if (/^#(N\/A|NV|[A-Z/0]+[!?])$/.test(text)) throw new RowError(field, `is the error ${text} of a formula`);
  return field === 'group' && /^\p{Pd}+$/u.test(text) ? '' : text;
}

/** A site may take up several rows, with its name and its number merged down them. */
function continuesRowAbove({ number, merges }: Row, filled: Column[]): boolean {
  const isContinued = ({ index }: Column): boolean => (merges?.[index]?.top ?? number) < number;
  return filled.some(({ field = '' }) => /name$/i.test(field)) && filled.every(isContinued);
}

/** Beside a first name, "Name" is the last name, and the other way round, unless it is the whole name. */
function nameOf(texts: Map<Column, string>): string | undefined {
  const parts = new Map([...texts].map(([{ field }, text]) => [field, text]));
  const [name, first, middle, last] = ['name', 'firstName', 'middleName', 'lastName'].map((field) => parts.get(field));
  const isInName = (part: string | undefined): boolean =>
    part === undefined || ` ${keyOf(name ?? '').replaceAll(',', ' ')} `.includes(` ${keyOf(part)} `);
  if (name !== undefined && ((first && last) || (isInName(first) && isInName(last)))) return name;
  const ordered = first === undefined ? [name, middle, last] : [first, middle, last ?? name];
  return ordered.filter(Boolean).join(' ') || parts.get('company');
}
