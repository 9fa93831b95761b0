import { Parser } from 'htmlparser2';
import { Rejection } from '../rejection';

/** The parser's cost for a tag grows with the depth. */
const DEEPEST = 1000;
const MOST_TAGS = 100_000;
/** Merged cells are followed only so far to the right, which bounds the cost of a row. */
const LAST_MERGED_COLUMN = 20;

const UNSEEN = new Set(['script', 'style', 'title', 'xml', 'template']);
const BLOCKS = new Set(
  `address article aside blockquote body caption center dd details dir div dl dt fieldset figcaption figure footer form
   h1 h2 h3 h4 h5 h6 header hr legend li main menu nav ol option p pre section summary table textarea tr ul`.split(
    /\s+/,
  ),
);
/** These elements stay in their line, but get a blank between them and the next word. */
const BOXES = new Set(['button', 'img', 'input', 'label', 'select']);
const BLOCK_STYLE = /display ?: ?(block|flex|grid|list-item|table(?!-cell))/i;
const BOX_STYLE = /display ?: ?(inline-|table-cell|none)|float ?:|(margin|padding)(-left|-right)? ?: ?[1-9]/i;
const CHILDREN_ARE_BOXES = /display ?: ?(inline-)?(flex|grid)/i;
/** Gmail indents with a blockquote that has no line at its side. */
const ONLY_INDENTS = /border ?: ?(medium )?none/i;
const KEEPS_LINES = /white-space ?: ?(pre|break-spaces)/i;
const DECORATION = /logo|icon|banner|spacer|\.(png|jpe?g|gif|svg)|^(image|bild)\b/i;

type Attributes = Partial<Record<string, string>>;

interface Line {
  text: string;
  quoted: boolean;
}

interface Table {
  /** For each cell of the open row, the index of its first line. */
  cells: number[];
  hasColumns: boolean;
  row: number;
  /** For each column, the last row that a merged cell covers. */
  mergedUntil: number[];
}

/** HTML as lines of text. A row of a table is one line, with " | " between its cells; a quotation gets "> ". */
export function textOfHtml(html: string): string {
  // Some scripts label plain text as HTML. Read as HTML, its lines would run together.
  const writer = new TextWriter(!/<[a-z][a-z\d]*[\s/>]/i.test(html));
  const closers: (() => void)[] = [];
  let tags = 0;
  const count = (): void => {
    if (++tags > MOST_TAGS || closers.length > DEEPEST)
      throw new Rejection('unreadable', 'The HTML has too many tags, or is too deeply nested. Send it as plain text.');
  };
  // End tags that close nothing reach no handler, and cost the most.
  for (let at = html.indexOf('</'); at >= 0; at = html.indexOf('</', at + 2)) count();
  const parser = new Parser(
    {
      onopentag: (name, attributes) => {
        count();
        closers.push(writer.open(name, attributes));
      },
      onclosetag: () => closers.pop()?.(),
      ontext: (text) => writer.write(text),
    },
    { recognizeSelfClosing: true, recognizeCDATA: true },
  );
  parser.end(html);
  return writer.finish();
}

class TextWriter {
  private readonly lines: Line[] = [];
  private pieces: string[] = [];
  private bullet = '';
  private table = newTable();
  private isAmongBoxes = false;
  /** The next number, in a numbered list. */
  private itemNumber?: number;
  private readonly depth = { unseen: 0, quoted: 0, preformatted: 0 };

  constructor(keepsLines: boolean) {
    if (keepsLines) this.depth.preformatted = 1;
  }

  /** Returns the function to call at the element's end. */
  open(name: string, attributes: Attributes): () => void {
    const { style = '' } = attributes;
    const isCell = name === 'td' || name === 'th';
    const { isAmongBoxes } = this;
    this.isAmongBoxes = CHILDREN_ARE_BOXES.test(style);
    const separate = (): void => {
      if (isCell || BLOCKS.has(name) || BLOCK_STYLE.test(style)) this.endLine();
      else if (isAmongBoxes || BOXES.has(name) || BOX_STYLE.test(style)) this.write(' ');
    };
    separate();
    const leave = KEEPS_LINES.test(style) ? this.enter('preformatted') : undefined;
    const close = isCell ? this.openCell(attributes) : this.openElement(name, attributes);
    return () => {
      separate();
      close?.();
      leave?.();
      this.isAmongBoxes = isAmongBoxes;
    };
  }

  write(text: string): void {
    if (this.depth.unseen > 0) return;
    if (this.depth.preformatted === 0) return void this.pieces.push(text);
    text.split(/\r\n?|\n/).forEach((line, index) => {
      if (index > 0) this.endLine({ evenIfEmpty: true });
      this.pieces.push(line);
    });
  }

  finish(): string {
    this.endLine();
    this.endRow();
    return this.lines.map(({ text, quoted }) => (quoted ? `> ${text}` : text)).join('\n');
  }

  private openElement(name: string, attributes: Attributes): (() => void) | undefined {
    if (UNSEEN.has(name)) return this.enter('unseen');
    switch (name) {
      case 'br':
        this.endLine({ evenIfEmpty: true });
        return undefined;
      case 'blockquote':
        return isIndent(attributes) ? undefined : this.enter('quoted');
      case 'pre':
      case 'textarea':
        return this.enter('preformatted');
      case 'table':
        return this.openTable();
      case 'tr':
        this.endRow();
        return () => this.endRow();
      case 'ol':
      case 'ul':
        return this.openList(name === 'ol' ? Number(attributes.start) || 1 : undefined);
      case 'li':
        this.bullet = this.itemNumber === undefined ? '* ' : `${this.itemNumber++}. `;
        return () => (this.bullet = '');
      case 'a':
        return this.openLink(attributes.href ?? '');
      case 'sup':
        return this.openExponent();
      case 'del':
      case 's':
      case 'strike':
        // What the author has struck out must not look valid.
        this.write(' ~');
        return () => this.write('~ ');
      case 'input':
        if (/^(text|number)$/i.test(attributes.type ?? 'text')) this.write(attributes.value ?? '');
        return undefined;
      case 'img':
        // In a table of states, a picture may be all that says "critical".
        if (this.table.cells.length > 0 && !DECORATION.test(attributes.alt ?? '')) this.write(attributes.alt ?? '');
        return undefined;
      default:
        return undefined;
    }
  }

  private enter(state: keyof typeof this.depth): () => void {
    this.depth[state]++;
    return () => this.depth[state]--;
  }

  private openList(firstNumber: number | undefined): () => void {
    const outer = this.itemNumber;
    this.itemNumber = firstNumber;
    return () => (this.itemNumber = outer);
  }

  private openLink(address: string): (() => void) | undefined {
    if (!/^https?:\/\//i.test(address)) return undefined;
    const bare = (text: string): string => text.trim().replace(/^https?:\/\/|\/$/gi, '');
    const [pieces, start] = [this.pieces, this.pieces.length];
    return () => {
      // A link's text is short. Looking at more would make nested links costly.
      const shown = pieces
        .slice(start, start + 20)
        .map((piece) => piece.slice(0, address.length + 100))
        .join('');
      if (![bare(address), ''].includes(bare(shown))) this.write(` [${address}]`);
    };
  }

  /** 10³ must not become 103. */
  private openExponent(): undefined {
    if (/\d/.test(this.pieces.at(-1)?.at(-1) ?? '')) this.write('^');
  }

  private openTable(): () => void {
    const outer = this.table;
    this.table = newTable();
    return () => {
      this.endRow();
      this.table = outer;
    };
  }

  /** The places that a merged cell covers count as empty cells. */
  private openCell({ colspan, rowspan }: Attributes): undefined {
    const { cells, row, mergedUntil } = this.table;
    while ((mergedUntil[cells.length] ?? -1) >= row) cells.push(this.lines.length);
    const end = Math.min(cells.length + (Number(colspan) || 1), LAST_MERGED_COLUMN);
    for (let column = cells.length; column < end; column++) mergedUntil[column] = row + (Number(rowspan) || 1) - 1;
    cells.push(this.lines.length);
  }

  /** A cell of several lines belongs to a table that only lays out the page, so its lines stay as they are. */
  private endRow(): void {
    const { cells } = this.table;
    this.table.cells = [];
    const [first] = cells;
    if (first !== undefined) this.table.row++;
    if (first === undefined || cells.length === 1 || this.lines.length - first > 3 * cells.length) return;
    const contents = cells.map((start, index) => this.lines.slice(start, cells[index + 1]).filter(({ text }) => text));
    if (contents.some((lines) => lines.length > 1)) return;
    const texts = contents.map(([line]) => line?.text ?? '');
    const filled = texts.filter(Boolean);
    this.table.hasColumns ||= filled.length > 1;
    // An empty cell keeps the values after it in their columns.
    const shown = this.table.hasColumns ? texts.slice(0, texts.findLastIndex(Boolean) + 1) : filled;
    this.lines.length = first;
    if (shown.length > 0) this.lines.push({ text: shown.reduce(joinCells), quoted: this.depth.quoted > 0 });
  }

  private endLine({ evenIfEmpty = false } = {}): void {
    const written = this.pieces.join('');
    this.pieces = [];
    // The blank is what makes these dashes the start of a signature.
    const text = /^--[ \u00a0]$/.test(written.trimStart()) ? '-- ' : written.replace(/\s+/g, ' ').trim();
    if (text === '' && !evenIfEmpty && !written.includes('\u00a0')) return;
    this.lines.push({ text: text && this.bullet + text, quoted: this.depth.quoted > 0 });
    if (text) this.bullet = '';
  }
}

function newTable(): Table {
  return { cells: [], hasColumns: false, row: 0, mergedUntil: [] };
}

function isIndent({ style = '', type }: Attributes): boolean {
  return type !== 'cite' && ONLY_INDENTS.test(style) && !/border-left/i.test(style);
}

function joinCells(row: string, cell: string, index: number, cells: string[]): string {
  const previous = cells[index - 1] ?? '';
  if (previous === '') return `${row}| ${cell}`;
  return cell !== '' && previous.endsWith(':') ? `${row} ${cell}` : `${row} | ${cell}`;
}
