import {
  hasPostcode,
  isPostscript,
  isReading,
  isUnlabelled,
  kindOf,
  type LineKind,
  mayBeginSmallPrint,
  readClosing,
  readSmallPrint,
  tellsOfTrouble,
} from './signature-lines';
import { isRuler } from './words';

/** RFC 3676 §4.3. The blank is required, because grep and scripts print a bare `--` between results. */
export const SIGNATURE_DELIMITER = '-- ';

/** Only this many lines at the end are examined, which is enough for a signature with its small print. */
const LONGEST_SIGNATURE = 80;
const LONGEST_SMALL_PRINT = 3000;
/** Mail programs wrap at 72 to 78 characters, so a shorter line was ended by its author. */
const SHORTEST_WRAPPED = 55;

/** A line, or the lines of one piece of small print. */
interface Entry {
  lines: string[];
  kind: LineKind;
  isDisclaimer?: boolean;
}

/** Drops what follows `-- `, except a postscript. If a reading or a fault follows, it is no signature and all stays. */
export function withoutDelimitedSignature(lines: string[]): string[] {
  const start = lines.lastIndexOf(SIGNATURE_DELIMITER);
  if (start < 0 || lines.length - start > LONGEST_SIGNATURE) return lines;
  const [above, below] = [lines.slice(0, start), lines.slice(start + 1)];
  if (isReading(below.find(Boolean) ?? '')) return lines;
  const postscript = below.findIndex(isPostscript);
  const signature = entriesOf(postscript < 0 ? below : below.slice(0, postscript));
  if (signature.some((entry) => entry.kind === 'message' && entry.lines.some(tellsOfTrouble))) return lines;
  return postscript < 0 ? above : [...above, '', ...below.slice(postscript)];
}

/**
 * Drops a closing formula and the signature under it. A line is dropped only if it is recognised as part of a signature,
 * so whatever else the author wrote there stays.
 */
export function withoutClosing(lines: string[]): string[] {
  const head = lines.slice(0, -LONGEST_SIGNATURE);
  const entries = entriesOf(lines.slice(-LONGEST_SIGNATURE));
  const kept: string[] = [];
  for (let index = 0; index < entries.length;) {
    const end = endOfSignature(entries, index, kept.findLast(Boolean) ?? head.at(-1));
    if (end === index) kept.push(...(entries[index++]?.lines ?? []));
    else {
      dropTrailingRulers(kept);
      kept.push(...strayLines(entries.slice(index, end)));
      index = end;
    }
  }
  return [...head, ...kept];
}

/** The dashes that a mail program puts above a signature or a footer are dropped with it. */
export function dropTrailingRulers(lines: string[]): void {
  while (lines.length > 0 && (lines.at(-1) === '' || isRuler(lines.at(-1) ?? ''))) lines.pop();
}

/** Gives `start` if no signature begins there. */
function endOfSignature(entries: Entry[], start: number, lineAbove?: string): number {
  const { lines: [line = ''] = [], isDisclaimer = false } = entries[start] ?? {};
  const closing = readClosing(line);
  // "Thanks" may be the whole answer.
  if (lineAbove === undefined && (isDisclaimer || closing?.isThanks)) return start;
  if (!closing && !isDisclaimer) return start;
  // After a colon comes a list, in which "VG Nord" is a place and not a closing formula.
  const isListed = lineAbove !== undefined && (lineAbove.endsWith(':') || readClosing(lineAbove)?.isShort === true);
  if (isListed && (closing?.isThanks || closing?.isShort)) return start;

  const following = entries.slice(start + 1);
  if (closing?.isThanks && mayBeOfAnother(following)) return start;
  const first = following.find(({ kind }) => kind !== 'filler');
  const firstLine = first?.lines[0] ?? '';
  // Devices write in capitals. People do so only on a business card.
  const isShouted =
    /\p{Lu}{3}/u.test(firstLine) && !following.some(({ kind }) => kind === 'contact' || kind === 'role');
  const isSigned = closing?.isSigned === true || (first?.kind === 'name' && !isShouted) || first?.kind === 'role';
  const hasCard =
    closing?.isThanks === false && (first?.kind === 'contact' || following.some(({ kind }) => kind === 'legal'));
  if (closing && !isSigned && !hasCard && first && first.kind !== 'legal')
    return isPostscript(firstLine) || readClosing(firstLine) ? start + 1 : start;
  const postscript = following.findIndex((entry) => isPostscript(entry.lines[0] ?? ''));
  if (postscript >= 0) return start + 1 + postscript;
  return entries.length;
}

/** The lines below a closing formula that are not part of the signature. */
function strayLines(entries: Entry[]): string[] {
  const lastDetail = entries.findLastIndex(isDetail);
  const isCompany = isCompanyCard(entries);
  const signer = entries.findIndex(({ kind, lines }) => readClosing(lines[0] ?? '')?.isSigned ?? kind !== 'filler');
  const stray: string[] = [];
  let isInMessage = false;
  entries.forEach(({ kind, lines }, index) => {
    const previous = entries[index - 1]?.kind;
    // An address or a number under a sentence belongs to that sentence.
    if (kind === 'legal') isInMessage = false;
    const isWhereToGo = previous === 'filler' && isDestination(entries.slice(index, index + 3));
    const startsNote = isWhereToGo || (previous === 'filler' && !isCompany);
    const belongs: Record<LineKind, boolean> = {
      filler: true,
      legal: true,
      role: true,
      contact: !(startsNote && isUnlabelled(lines[0] ?? '')),
      // An address alone under a name may be the place that the reader must go to.
      address: (isCompany || lastDetail >= 0) && !isWhereToGo,
      name: index === signer || previous === 'role' || (index < lastDetail && !startsNote),
      phrase: index < lastDetail && (previous === 'name' || previous === 'role'),
      'perhaps-role': false,
      message: false,
      unknown: false,
    };
    if (kind === 'filler' || readClosing(lines[0] ?? '') || (belongs[kind] && !isInMessage)) return;
    stray.push(...lines);
    isInMessage ||= kind === 'message' || startsNote || (lines.at(-1)?.endsWith(':') ?? false);
  });
  return stray;
}

/** The lines under "Thanks" may name somebody else: a customer to visit, or the person on duty. */
function mayBeOfAnother(entries: Entry[]): boolean {
  const kinds = entries.map(({ kind }) => kind).filter((kind) => kind !== 'filler');
  return isCompanyCard(entries) ? kinds[0] === 'role' && kinds.includes('contact') : kinds.includes('address');
}

function isCompanyCard(entries: Entry[]): boolean {
  return entries.some(({ kind }) => kind === 'role' || kind === 'legal');
}

/** The sender's own address has a postcode, and no label such as "Site:". */
function isDestination(entries: Entry[]): boolean {
  const lines = entries.flatMap((entry) => entry.lines);
  return entries[0]?.kind === 'address' && (/^[\p{L} ]+:/u.test(lines[0] ?? '') || !lines.some(hasPostcode));
}

function isDetail({ kind }: Entry): boolean {
  return kind === 'contact' || kind === 'legal';
}

function entriesOf(lines: string[]): Entry[] {
  const entries: Entry[] = [];
  for (let index = 0; index < lines.length;) {
    const line = lines[index] ?? '';
    const wrapped = wrappedLines(lines, index);
    const sentences = wrapped.join(' ');
    // A long line of the message, right above the small print, must not be taken for its beginning.
    const mayBegin = sentences.length <= LONGEST_SMALL_PRINT && mayBeginSmallPrint(line);
    const smallPrint = mayBegin ? readSmallPrint(sentences) : undefined;
    entries.push(
      smallPrint
        ? { lines: wrapped, kind: 'legal', isDisclaimer: smallPrint === 'certain' }
        : { lines: [line], kind: kindOf(line) },
    );
    index += smallPrint ? wrapped.length : 1;
  }
  // Above contact details, a line with a word like "manager" is a job title.
  const lastDetail = entries.findLastIndex(isDetail);
  for (const entry of entries.slice(0, lastDetail + 1)) if (entry.kind === 'perhaps-role') entry.kind = 'role';
  // Right above a postcode, "Am Wasserturm 1" is a street.
  entries.forEach((entry, index) => {
    const isAboveTown = /^(D-)?(\d{4,5}|\d\d-\d{3}) \p{Lu}/u.test(entries[index + 1]?.lines[0] ?? '');
    if (isAboveTown && entry.kind === 'unknown' && /^[\p{L} .-]+ \d{1,3} ?[a-z]?$/u.test(entry.lines[0] ?? ''))
      entry.kind = 'address';
  });
  return entries;
}

/** The line at `start`, and those that its last sentence runs on into. */
function wrappedLines(lines: string[], start: number): string[] {
  const runsOn = (line = ''): boolean => line.length >= SHORTEST_WRAPPED && line.length <= 100 && !/[.!?]$/.test(line);
  let end = start + 1;
  while (runsOn(lines[end - 1]) && lines[end]) end++;
  return lines.slice(start, end);
}
