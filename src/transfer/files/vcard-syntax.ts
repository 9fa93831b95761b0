import { setImmediate as nextTurn } from 'node:timers/promises';
import { decodeQuotedPrintable } from '../../../libs/text';
import { unreadable } from './table';

/** In a property, each character stands for one byte: which encoding applies is known only later. */
export interface Property {
  /** In upper case, and without its group. */
  name: string;
  /** Apple ties a label to a number by a common prefix, such as `item1.`. */
  group: string;
  /** In upper case, such as `;TYPE=CELL;PREF=1`. */
  parameters: string;
  /** Unfolded and no longer quoted-printable, but still with its backslash escapes. */
  value: string;
}

export interface Card {
  line: number;
  properties: Property[];
}

const LINES_A_TURN = 20_000;
const LONGEST_HEAD = 1000;
const HEAD = /^(?:([\w-]+)\.)?([\w-]+)((?:;(?:[^":]|"[^"]*")*)?):/;

/** Splits a file of vCards 2.1, 3.0 (RFC 2426) or 4.0 (RFC 6350). It keeps only the wanted properties. */
export async function* cardsOf(bytes: string, wanted: ReadonlySet<string>): AsyncGenerator<Card> {
  let card: Card | undefined;
  // In version 2.1, the card of a person's agent stands within that person's card.
  let agentDepth = 0;
  let previous = '';
  for await (const { line, property } of propertiesOf(bytes)) {
    const { name, value } = property;
    const boundary = /^vcard\s*$/i.test(value) ? name : '';
    if (boundary === 'BEGIN' && card) {
      if (previous !== 'AGENT') break;
      agentDepth++;
    } else if (boundary === 'BEGIN') card = { line, properties: [] };
    else if (!card) throw unreadable(`line ${line} belongs to no vCard. A line BEGIN:VCARD is missing before it`);
    else if (boundary === 'END' && agentDepth > 0) agentDepth--;
    else if (boundary === 'END') {
      yield card;
      card = undefined;
    } else if (agentDepth === 0 && wanted.has(name)) card.properties.push(property);
    previous = name;
  }
  if (card) throw unreadable(`the vCard that begins on line ${card.line} has no END:VCARD. The file may be cut short`);
}

async function* propertiesOf(bytes: string): AsyncGenerator<{ line: number; property: Property }> {
  // Files that were joined have a byte order mark before each card.
  const lines = bytes.replace(/\xef\xbb\xbf(?=BEGIN:)/gi, '').split(/\r{0,2}\n|\r/);
  let keepsFoldingBlank = false;
  let nextPause = LINES_A_TURN;
  for (let index = 0; index < lines.length;) {
    if (index >= nextPause) {
      await nextTurn();
      nextPause = index + LINES_A_TURN;
    }
    const line = index + 1;
    const { text, next } = unfolded(lines, index, keepsFoldingBlank);
    index = next;
    const property = text === '' ? undefined : propertyOf(text.trimStart());
    if (property?.name === 'VERSION') keepsFoldingBlank = property.value.trim() === '2.1';
    // A line that is not a property is skipped. It is part of a photo, whose lines some phones do not indent.
    if (property) yield { line, property };
  }
}

/** Version 2.1 folds a line at a blank that is part of the text. Later versions add the blank. */
function unfolded(lines: string[], first: number, keepsBlank: boolean): { text: string; next: number } {
  let last = lines[first] ?? '';
  if (last === '') return { text: '', next: first + 1 };
  const isQuotedPrintable = /^[^:]*QUOTED-PRINTABLE/i.test(last);
  let text = '';
  for (let next = first + 1; ; next++) {
    const line = lines[next];
    if (line !== undefined && isQuotedPrintable && last.endsWith('=') && !/^END:VCARD/i.test(line)) {
      text += last.slice(0, -1);
      last = line;
    } else if (line !== undefined && /^[ \t]/.test(line) && !/^\s*BEGIN:VCARD/i.test(line)) {
      text += last;
      last = keepsBlank ? line : line.slice(1);
    } else return { text: text + last, next };
  }
}

function propertyOf(text: string): Property | undefined {
  const [head, group = '', name = '', given = ''] = HEAD.exec(text.slice(0, LONGEST_HEAD)) ?? [];
  if (head === undefined) return undefined;
  const parameters = given.toUpperCase();
  const value = text.slice(head.length);
  return {
    name: name.toUpperCase(),
    group: group.toLowerCase(),
    parameters,
    value: parameters.includes('QUOTED-PRINTABLE') ? decodeQuotedPrintable(value.replace(/=$/, '')) : value,
  };
}
