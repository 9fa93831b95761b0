import { formatGatewayText, measureText, preferGsm7 } from '../../libs/gsm';
import { REPLIES_ARE_NOT_READ } from '../escalation/notices/mail-wording';
import type { FallbackOptions } from './options';
import { plainPunctuation } from './punctuation';

type Layout = Pick<FallbackOptions, 'asterisk' | 'subjectForm' | 'mostParts'>;

const LONGEST_READ = 2000;
const DISPLAY_FRAME = /^\+-+\+$|^\||\|$/gm;
const CUT_MARK = '...';

/**
 * A mail as an SMS for an operator's gateway, shortened if it must be. Null if the address cannot be written in
 * the chosen form, or leaves no room for text.
 */
export function fallbackText(
  mail: { recipient: string; subject: string; text: string },
  { asterisk, subjectForm, mostParts }: Layout,
): { text: string; shortened: boolean } | null {
  const subject = condensed(mail.subject);
  const body = condensed(withoutReplyNote(mail.text));
  const format = (room: number): string => {
    const words =
      subjectForm === 'none'
        ? { text: cut([...subject, ' ', ...body], room).trim() }
        : { subject: cut(subject, room), text: room < subject.length ? '' : cut(body, room - subject.length) };
    const form = subjectForm === 'none' ? undefined : subjectForm;
    return preferGsm7(formatGatewayText({ to: [mail.recipient], ...words }, { asterisk, subjectForm: form }));
  };
  const fits = (room: number): boolean => measureText(format(room)).parts <= mostParts;
  try {
    if (fits(Infinity)) return { text: format(Infinity), shortened: false };
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
  let [enough, tooMuch] = [0, subject.length + body.length + 1];
  while (tooMuch - enough > 1) {
    const middle = Math.floor((enough + tooMuch) / 2);
    if (fits(middle)) enough = middle;
    else tooMuch = middle;
  }
  return enough === 0 ? null : { text: format(enough), shortened: true };
}

/** The last line of an alarm mail points to its link, which the SMS does not have. */
function withoutReplyNote(text: string): string {
  const lines = text.trimEnd().split('\n');
  return lines.at(-1)?.startsWith(REPLIES_ARE_NOT_READ) ? lines.slice(0, -1).join('\n') : text;
}

/** Removes links, because one may act in the recipient's name and every viewer can read the message log. */
function condensed(text: string): string[] {
  const bare = text.replace(/https?:\/\/\S+/gi, '').replace(DISPLAY_FRAME, '');
  const words = plainPunctuation(bare).replace(/[\s\p{Cc}]+/gu, ' ');
  return Array.from(words.trim().slice(0, LONGEST_READ));
}

function cut(letters: string[], room: number): string {
  return letters.length > room ? letters.slice(0, room).join('') + CUT_MARK : letters.join('');
}
