import { fitsAnyDisplay } from '../../devices/device-families';
import { plainPunctuation } from '../punctuation';
import type { ReadMail } from './read-mail';
import { isPhoneFooter } from './trimming/footers';
import { startOfForwarded, withoutQuotation } from './trimming/quotation';
import {
  dropTrailingRulers,
  SIGNATURE_DELIMITER,
  withoutClosing,
  withoutDelimitedSignature,
} from './trimming/signature';
import { anyWord } from './trimming/words';

type Written = Pick<ReadMail, 'subject' | 'text' | 'references' | 'generated'>;

/** Such as "Re:". Mail servers put tags such as [EXTERNAL] before it, and Mail.ru adds a count: "Re[2]:". */
const SUBJECT_PREFIX = /^(?:\[[^\]]{1,30}\] ?){0,3}(\p{L}{1,11})\.? ?(?:\[\d+\]|\(\d+\))? ?:/u;
const REPLY = /^(re|aw|antw|antwort|odp|отв|ответ|на|ha|sv)$/i;
const FORWARD = /^(fwd?|wg|pd|пересл|пер|tr)$/i;
/** Control characters, and the colour codes that a script writes for a terminal. */
const CONTROLS = /\p{Cc}(?:\[[\d;]{0,20}m)?/gu;
/** Phrases with which the author points to the quotation, so that it must be kept. */
const POINTS_BELOW = anyWord(`
  see_below (?:alarm|alert|mail|message|details)_below fyi
  (?:answers?|comments?|repl(?:y|ies)|responses?)_(?:(?:is|are)_)?(?:below|inline|in_red)
  (?:antwort|anmerkung|kommentar)~_(?:unten|im_text|in_rot) odpowied~_(?:poniżej|w_tekście) ответы?_(?:ниже|в_тексте)
  siehe_unten s\\._?u\\. unten_?stehende~ zur_(?:info|kenntnis)~ z\\._?k\\.
  (?:patrz|zobacz|szczegóły|alarm)_poniżej poniższ~ do_wiadomości  (?:см\\.?|смотри~|подробности)_ниже к_сведению`);

/** What a person needs of a mail: its text without closing formula, signature, footer and the mail that it answers. */
export function messageText(mail: Written): string {
  const lines = linesOf(mail);
  const prefix = prefixOf(mail);
  const forwarded = startOfForwarded(lines, { bySubject: FORWARD.test(prefix) });
  if (forwarded >= 0) return joined([...unsigned(lines.slice(0, forwarded)), ...lines.slice(forwarded)]);

  const unquoted = ownLines(mail, lines);
  const own = joined(unsigned(unquoted));
  if (joined(unquoted) === joined(lines) || !pointsToQuotation(own)) return own;
  // The quotation is all there is, or is what the author points to.
  const differs = lines.findIndex((line, index) => line !== unquoted[index]);
  const quotation = differs < 0 ? [] : lines.slice(differs);
  return joined([...unsigned(lines.slice(0, Math.max(differs, 0))), ...quotation]);
}

/** A command moves machinery, so only what a mail program has added is dropped, and quoted lines are never sent. */
export function commandText(mail: Written): string {
  const lines = withoutFooters(withoutDelimitedSignature(ownLines(mail, linesOf(mail))));
  const refers = mail.references.length > 0 || REPLY.test(prefixOf(mail));
  return joined(refers ? lines.filter((line) => !line.startsWith('>')) : lines);
}

export function subjectOf({ subject }: Written): string {
  return plainPunctuation(subject)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** A site's text as an operator's gateway mailed it. Blanks and blank lines are a display's layout, so they stay. */
export function siteText({ subject, text }: Written): string {
  const whole = text.replaceAll('\u00a0', ' ').trimEnd();
  if (fitsAnyDisplay(whole)) return whole || subject;
  const footer = whole.lastIndexOf(`\n${SIGNATURE_DELIMITER}\n`);
  return whole.slice(0, Math.max(footer, 0)).trimEnd() || whole;
}

/** After "Hi Bob," or "Take this over:" the message is still to come. */
function pointsToQuotation(own: string): boolean {
  return own === '' || /[:,]$/.test(own) || POINTS_BELOW.test(own);
}

function linesOf({ text }: Written): string[] {
  return plainPunctuation(text)
    .split(/[\n\v\f\x85\u2028\u2029]/)
    .map((line) => line.replace(CONTROLS, ''))
    .map((line) => (line === SIGNATURE_DELIMITER ? line : line.trimEnd()));
}

function prefixOf(mail: Written): string {
  return SUBJECT_PREFIX.exec(subjectOf(mail))?.[1] ?? '';
}

/** The lines without the quoted mail. A monitoring system's follow-up alert looks like a reply, but is kept whole. */
function ownLines(mail: Written, lines: string[]): string[] {
  const [prefix, refers] = [prefixOf(mail), mail.references.length > 0];
  const bySubject = REPLY.test(prefix) || (refers && mail.subject === '');
  const isReply = (bySubject || refers) && !FORWARD.test(prefix) && !mail.generated;
  return isReply ? withoutQuotation(lines, { bySubject }) : lines;
}

function unsigned(lines: string[]): string[] {
  return withoutClosing(withoutFooters(withoutDelimitedSignature(lines)));
}

function withoutFooters(lines: string[]): string[] {
  const kept: string[] = [];
  for (const line of lines) {
    if (isPhoneFooter(line)) dropTrailingRulers(kept);
    else kept.push(line);
  }
  return kept;
}

function joined(lines: string[]): string {
  return lines
    .filter(Boolean)
    .map((line) => line.trimEnd())
    .join('\n')
    .trim();
}
