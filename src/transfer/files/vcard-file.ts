import { isAscii, isUtf8 } from 'node:buffer';
import { decodeText, isKnownCodePage } from '../../../libs/text';
import { decodeTable } from './encoding';
import { addRow, type Row, unreadable } from './table';
import { type Card, cardsOf, type Property } from './vcard-syntax';

const WANTED = new Set(['FN', 'N', 'ORG', 'TEL', 'EMAIL', 'NOTE', 'X-ABLABEL']);
const HEADER = ['Name', 'Mobile phone', 'Other phone', 'E-mail', 'Notes'];
const MOST_CARDS = 100_000;

/** Stands between several values in one cell, as in Google's contact files. */
export const VALUE_SEPARATOR = ' ::: ';

export function isVcard(bytes: Buffer): boolean {
  // Without its zero bytes, the start of a file in UTF-16 looks the same.
  const start = bytes.toString('latin1', 0, 1000).replaceAll('\0', '');
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*BEGIN:VCARD/i.test(start);
}

/** Makes a table of the cards. Its header is row 0, and each card has the number of the line on which it begins. */
export async function readVcards(
  bytes: Buffer,
  givenEncoding?: string,
): Promise<{ rows: Row[]; encoding: string; warnings: string[] }> {
  const wide = bytes.subarray(0, 20).includes(0) ? decodeTable(bytes) : undefined;
  const cards: Card[] = [];
  for await (const card of cardsOf((wide ? Buffer.from(wide.text) : bytes).toString('latin1'), WANTED)) {
    if (cards.push(card) > MOST_CARDS) {
      throw unreadable(`the file has more than ${MOST_CARDS.toLocaleString('en')} vCards. Split it`);
    }
  }
  const undeclared = cards.flatMap(({ properties }) => properties.filter((property) => !charsetOf(property)));
  const sample = Buffer.from(undeclared.map(({ value }) => `${value}\n`).join(''), 'latin1');
  const { encoding, doubt } = decodeTable(sample, wide ? undefined : givenEncoding);
  const rows: Row[] = [];
  for (const [index, card] of cards.entries()) {
    const properties = card.properties.map((property) => ({ ...property, value: decoded(property, encoding) }));
    // The line number is set afterwards, because photos take so many lines that it could exceed the limit of rows.
    const count = rows.length;
    addRow(rows, index + 1, cellsOf(properties));
    for (const row of rows.slice(count)) row.number = card.line;
  }
  rows.unshift({ number: 0, cells: HEADER });
  return { rows, encoding: wide?.encoding ?? encoding, warnings: doubt ? [doubt] : [] };
}

function charsetOf({ parameters }: Property): string | undefined {
  const name = /;\s*CHARSET="?([\w-]+)/.exec(parameters)?.[1];
  return name !== undefined && isKnownCodePage(name) ? name : undefined;
}

function decoded(property: Property, encoding: string): string {
  const bytes = Buffer.from(property.value, /=B(ASE64)?\b|;BASE64/.test(property.parameters) ? 'base64' : 'latin1');
  if (isAscii(bytes)) return bytes.toString();
  const charset = charsetOf(property);
  // An editor that saves a card as UTF-8 leaves the name of the old character set in it.
  return charset && isUtf8(bytes) ? bytes.toString() : decodeText(bytes, charset ?? encoding).text;
}

function cellsOf(properties: Property[]): string[] {
  const all = (wanted: string): Property[] =>
    properties.filter(({ name, value }) => name === wanted && value.trim()).sort((a, b) => rankOf(a) - rankOf(b));
  const labels = new Map(all('X-ABLABEL').map(({ group, value }) => [group, value]));
  const isOfType = ({ parameters, group }: Property, type: RegExp): boolean =>
    type.test(parameters + (group && (labels.get(group) ?? '')));
  const phones = all('TEL').filter((phone) => !isOfType(phone, /FAX/i) || isOfType(phone, /VOICE|CELL/i));
  const isMobile = (phone: Property): boolean => isOfType(phone, /CELL|MOBIL|IPHONE/i);
  const joined = (list: Property[]): string =>
    list.map(({ value }) => unescaped(value).trim().replace(/^tel:/i, '')).join(VALUE_SEPARATOR);

  const [family, given, additional] = componentsOf(all('N')[0]);
  const names = [joined(all('FN').slice(0, 1)), [given, additional, family].filter(Boolean).join(' ')];
  return [
    names.find(Boolean) ?? componentsOf(all('ORG')[0])[0] ?? '',
    joined(phones.filter(isMobile)),
    joined(phones.filter((phone) => !isMobile(phone))),
    joined(all('EMAIL')).replace(/(?<!:::)\s(?!:::)/g, ''),
    all('NOTE')
      .map(({ value }) => unescaped(value))
      .join('\n'),
  ];
}

/** The lowest is the preferred one: `PREF=1` to `PREF=100` in version 4.0, and a bare `PREF` before it. */
function rankOf({ parameters }: Property): number {
  const [preference, rank = 1] = /\bPREF\b(?:=(\d{1,3}))?/.exec(parameters) ?? [];
  return preference ? Number(rank) : 1000;
}

function componentsOf(property: Property | undefined): string[] {
  const components = property?.value.split(/(?<!\\);/, 5) ?? [];
  return components.map((component) => unescaped(component.replace(/(?<!\\),/g, ' ')).trim());
}

function unescaped(value: string): string {
  return value.replace(/\\([nN,;:\\])/g, (_, character: string) => (/n/i.test(character) ? '\n' : character));
}
