import { dropTrailingRulers } from './signature';
import { kindOf } from './signature-lines';
import { alternatives, anyWord, isRuler, LONGEST_PATTERN_LINE } from './words';

const labelled = (labels: string): RegExp => new RegExp(`^\\*?(?:${alternatives(labels)}) ?:\\*?(?: |$)`, 'iu');
const betweenDashes = (titles: string): RegExp => new RegExp(`^-{2,} ?(?:${alternatives(titles)}) ?-{2,}$`, 'iu');

const FROM = labelled('from von od nadawca от от_кого отправитель de da');
const DATE = labelled('sent date gesendet datum wysłan[oe] data отправлено дата envoyé inviato');
const OTHER_HEADER = labelled('to cc subject an kopie betreff do dw adresat temat кому копия тема à a objet oggetto');
/** Outlook puts this line above a forwarded mail, too. */
const ORIGINAL = betweenDashes(`
  original_message ursprüngliche_nachricht original-?nachricht oryginalna_wiadomość wiadomość_oryginalna
  исходное_сообщение message_d'origine`);
const FORWARDED = betweenDashes(`
  forwarded_message weitergeleitete_nachricht treść_przekazanej_wiadomości przekazana_wiadomość wiadomość_przekazana
  wiadomość_przesłana_dalej (?:пересылаемое|перенаправленное|пересланное)_сообщение message_transféré`);
const FORWARDED_BY_APPLE = labelled(`
  begin_forwarded_message anfang_der_weitergeleiteten_(?:nachricht|e-mail) początek_przekazywanej_wiadomości
  начало_переадресованного_сообщения`);

const WROTE = anyWord('wrote writes schrieb napisał~ napisana pisze (?:на)?писал~ пишет écrit scritto');
const ADDRESS = /[\w.+-]@[\w-]+\./;
const DATED = /(?<!\d)20\d\d(?!\d)|\d[./]\d\d?[./]\d\d|\d:\d\d/;
/** A date, perhaps after a weekday or a word like "On". */
const BEGINS_WITH_DATE = /^(?:(?:On|Am|Le|Il giorno|W dniu|Dnia|В) )?(?:\p{L}{2,12}\.?,? ){0,2}\d/u;
const DATE_OF_MAIL_RU = /20\d\d(?: ?г\.)?,? \d\d?:\d\d(?: [+-]\d\d:\d\d)? от /;
/** The attributions of Apple Mail in Polish, Horde in German and The Bat! in Russian. */
const OPENS_ATTRIBUTION = /^(Wiadomość napisana przez|Zitat von|Вы писали) /;
/** Yandex's app puts these headers above its attribution, with no ruler. */
const HEADER_OF_YANDEX = /^ ?(Кому|Копия|Тема):? .*;$/;
const COMPARISON = /^>=? ?[-+]?\d/;
/** Mail programs wrap an attribution only if it is longer than this. */
const SHORTEST_WRAPPED = 70;

/** Where a forwarded mail begins, or -1. */
export function startOfForwarded(lines: string[], { bySubject }: { bySubject: boolean }): number {
  const marked = lines.findIndex((line, index) => {
    // A marker deeper inside a quotation belongs to the quoted mail, and does not count.
    const opensQuotation = isQuoted(line) && !isQuoted(lines[index - 1]);
    const text = short(opensQuotation ? line.slice(1) : line);
    return FORWARDED.test(text) || FORWARDED_BY_APPLE.test(text);
  });
  const original = lines.findIndex((line, index) => startsOriginal(lines, index) || (bySubject && isQuoted(line)));
  if (marked >= 0 && (original < 0 || marked <= original)) return marked;
  return bySubject ? Math.max(original, 0) : -1;
}

/**
 * Drops from a reply the mail that it answers. Unless its subject calls it a reply, a quotation is dropped only under an
 * attribution ("On …, … wrote:"), since nothing else tells it from a forwarded mail or from "> 5 bar".
 */
export function withoutQuotation(lines: string[], { bySubject }: { bySubject: boolean }): string[] {
  const kept: string[] = [];
  let isSure = bySubject;
  for (let index = 0; index < lines.length;) {
    const line = lines[index] ?? '';
    if (!isQuoted(line)) {
      const isOriginal = bySubject && startsOriginal(lines, index);
      if (isOriginal) dropHeaderLines(kept);
      // Some programs do not mark quoted lines. An attribution with an address shows that a program began a quotation.
      const isUnmarked = !isOriginal && line !== '' && endsInProgramAttribution(kept, lines, index);
      if (isUnmarked) dropAttribution(kept);
      if (isOriginal || isUnmarked) break;
      kept.push(line);
      index++;
      continue;
    }
    const start = index;
    while (isQuoted(lines[index])) index++;
    const block = lines.slice(start, index);
    while (kept.at(-1) === '') kept.pop();
    const isAttributed = attributionLength(kept) > 0;
    if (isAttributed) dropAttribution(kept);
    const isKnown = isAttributed || beginsWithAttribution(block);
    isSure ||= isKnown;
    const isOwn = (kept.at(-1)?.endsWith(':') ?? false) || block.every((quoted) => COMPARISON.test(quoted));
    if (isKnown || (isSure && !isOwn)) kept.push('');
    else for (const quoted of block) kept.push(quoted);
  }
  return kept;
}

function isQuoted(line = ''): boolean {
  return line.startsWith('>');
}

function short(line = ''): string {
  return line.length > LONGEST_PATTERN_LINE ? '' : line.trim();
}

/** Outlook's "From: … Sent: …". "Von: 08:00" in a report is not such a header. */
function startsOriginal(lines: string[], index: number): boolean {
  const line = short(lines[index]);
  if (ORIGINAL.test(line)) return true;
  // GMX and WEB.DE begin with the date.
  const next = short(lines[index + 1]);
  if (DATE.test(line) && FROM.test(next) && ADDRESS.test(next)) return true;
  if (!FROM.test(line) || (/: ?\d/.test(line) && !ADDRESS.test(line))) return false;
  const following = lines.slice(index + 1, index + 9).map(short);
  const headers = following.filter(Boolean).slice(0, 4);
  const date = headers.findIndex((header) => DATE.test(header));
  return date >= 0 && headers.slice(0, date).every((header) => OTHER_HEADER.test(header) || ADDRESS.test(header));
}

function endsInProgramAttribution(kept: string[], lines: string[], next: number): boolean {
  const above = kept.slice(-5);
  while (above.at(-1) === '') above.pop();
  const length = attributionLength(above);
  // If quoted lines follow, this line is an answer between the attribution and the quotation.
  return length > 0 && ADDRESS.test(above.slice(-length).join('')) && !lines.slice(next, next + 20).some(isQuoted);
}

/** Apple Mail and Mail.ru put the attribution inside the quotation. */
function beginsWithAttribution(block: string[]): boolean {
  const first = block.slice(0, 5).map((line) => short(line.slice(1)));
  const written = first.filter(Boolean);
  return [1, 2].some((count) => attributionLength(written.slice(0, count)) === count);
}

/** How many of the last lines are an attribution. */
function attributionLength(lines: string[]): number {
  const last = lines.at(-1) ?? '';
  if (!last.endsWith(':') || last.length > LONGEST_PATTERN_LINE) return 0;
  if (DATED.test(last) && isAttribution(last.trim())) return 1;
  for (const count of [2, 3]) {
    const wrapped = lines.slice(-count).map(short);
    const [first = ''] = wrapped;
    const joined = wrapped.join(' ');
    const isWrapped = joined.length >= SHORTEST_WRAPPED || /^(On|Am|W dniu) /.test(first) || !last.includes(' ');
    const isWhole = wrapped.length === count && !wrapped.includes('') && /(?<!\d)20\d\d(?!\d)/.test(first);
    if (isWhole && isWrapped && isAttribution(joined)) return count;
  }
  return isAttribution(last.trim()) ? 1 : 0;
}

function isAttribution(line: string): boolean {
  const verb = WROTE.exec(line);
  if (OPENS_ATTRIBUTION.test(line)) return true;
  if (BEGINS_WITH_DATE.test(line) && DATED.test(line))
    // Gmail and Yandex in Russian have no verb, and end with the address.
    return verb !== null || /@[\w.-]+ ?[>)]? ?:$/.test(line) || DATE_OF_MAIL_RU.test(line);
  if (!verb) return false;
  // "Jan Berg <jan@example.org> wrote:", but not "The pump is dry, as Jan wrote:".
  const author = line.slice(0, verb.index).replace(/<[^<>]*>|"/g, '');
  return ['name', 'role', 'contact', 'filler'].includes(kindOf(author.trim()));
}

function dropAttribution(lines: string[]): void {
  while (lines.at(-1) === '') lines.pop();
  lines.length -= attributionLength(lines);
  while (HEADER_OF_YANDEX.test(lines.at(-1) ?? '')) lines.pop();
  dropHeaderLines(lines);
}

/** Yandex puts a ruler, the recipient and the subject above its attribution, and Outlook a ruler above its headers. */
function dropHeaderLines(lines: string[]): void {
  const last = lines.slice(-4);
  const ruler = last.findLastIndex(isRuler);
  if (ruler >= 0 && last.slice(ruler + 1).every((line) => OTHER_HEADER.test(line))) lines.length -= last.length - ruler;
  dropTrailingRulers(lines);
}
