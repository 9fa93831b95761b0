import type { ReceivedMail } from '../world/mailbox';
import { CAUSES, type CauseName } from './stories';

export interface Heard {
  cause: CauseName;
  what: 'told' | 'reminded' | 'told-cleared';
}

function heardIn(title: string, heading: string): Heard[] {
  const cause = CAUSES.find((name) => title.includes(`: ${name}`));
  if (!cause) return [];
  if (/^cleared|since cleared/i.test(heading)) return [{ cause, what: 'told-cleared' }];
  if (/^reminder/i.test(heading)) return [{ cause, what: 'reminded' }];
  return /^alarm/i.test(heading) ? [{ cause, what: 'told' }] : [];
}

/** Each notice in a mail is a paragraph: its title, and its heading below that. */
export function readMail({ text }: ReceivedMail): Heard[] {
  return text.split('\n\n').flatMap((paragraph) => {
    const [title = '', heading = ''] = paragraph.split('\n');
    return heardIn(title, heading);
  });
}

/** A bundle has a count in its first line, and then a line for each notice. */
export function readSms({ text }: { text: string }): Heard[] {
  const [first = '', ...lines] = text.replace('Sitewire: ', '').split('\n');
  if (!/^\d/.test(first)) return heardIn(first, first);
  return lines.flatMap((line) => heardIn(line, /\(([\w-]+)\)$/.exec(line)?.[1] ?? 'alarm'));
}
