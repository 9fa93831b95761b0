import { bodyText } from './mime/body-text';
import { headerText } from './mime/header-text';
import { countAttachments, type MimePart, splitMail } from './mime/parts';
import { Rejection } from './rejection';

export interface ReadMail {
  messageId?: string;
  /** The mails that it answers or passes on. */
  references: string[];
  /** The Date header as it was written, and as a time. */
  dateLine?: string;
  date?: Date;
  subject: string;
  /** All that a mail program would show, with HTML as text. */
  text: string;
  attachments: number;
  /** A program wrote it, as with a monitoring system's alerts. */
  generated: boolean;
}

const LONGEST_TEXT = 200_000;
const LONGEST_CONTEXT = 500;
/** RFC 5321 §6.3 counts Received lines to find loops. */
const MOST_HOPS = 50;

/** Throws a `Rejection` for a mail that cannot be read, and for a bounce or an automatic reply. */
export async function readMail(source: Buffer): Promise<ReadMail> {
  const mail = await splitMail(source);
  const header = (name: string): string | undefined => headersOf(mail, name)[0];
  refuseAutomatic(mail);
  if (/^(multipart\/encrypted|application\/(x-)?pkcs7-mime)/.test(mail.type))
    throw new Rejection('unreadable', 'The mail is encrypted or sealed. Send it as plain text.');
  const [rawSubject = ''] = mail.headers.get('subject') ?? [];
  const { text, encoding } = bodyText(mail, Buffer.from(rawSubject.slice(0, LONGEST_CONTEXT), 'latin1'));
  if (text.length > LONGEST_TEXT) throw new Rejection('too-large', 'The text is far too long for an SMS.');
  const date = new Date(header('date') ?? NaN);
  return {
    messageId: messageIdsOf(mail, 'message-id')[0],
    references: [...messageIdsOf(mail, 'in-reply-to'), ...messageIdsOf(mail, 'references')].slice(0, 50),
    dateLine: header('date'),
    date: isNaN(date.getTime()) ? undefined : date,
    subject: streamSafe(headerText(rawSubject, encoding)),
    text: streamSafe(text).replace(/\r\n?/g, '\n'),
    attachments: countAttachments(mail),
    generated: !(header('auto-submitted') ?? 'no').startsWith('no'),
  };
}

/** The cost of `normalize` grows with the square of a run of accents. Unicode's stream-safe form allows 30. */
function streamSafe(text: string): string {
  return text.replace(/(\p{M}{30})\p{M}+/gu, '$1');
}

/** Some devices leave out the angle brackets, so they are added. */
function messageIdsOf({ headers }: MimePart, name: string): string[] {
  const value = (headers.get(name) ?? []).join(' ').trim();
  return value.match(/<[^<>]+>/g) ?? (value ? [`<${value}>`] : []);
}

function refuseAutomatic(mail: MimePart): void {
  const has = (name: string, value = /^/): boolean => headersOf(mail, name).some((line) => value.test(line));
  if (has('content-type', /^multipart\/report/) || has('from', /\bmailer-daemon\b/))
    throw new Rejection('loop', 'Bounces and receipts are not passed on.');
  const isAutoReply =
    has('auto-submitted', /^auto-replied/) ||
    has('precedence', /^auto_reply/) ||
    has('x-autoreply') ||
    has('x-autorespond') ||
    // Exchange's out-of-office replies. A monitoring system's follow-up alerts have only the first two headers.
    (has('auto-submitted', /^auto-/) && has('in-reply-to') && has('x-auto-response-suppress'));
  if (isAutoReply) throw new Rejection('loop', 'Automatic replies are not passed on.');
  if (headersOf(mail, 'received').length > MOST_HOPS)
    throw new Rejection('loop', 'The mail has passed too many servers, and seems to go round in a loop.');
}

function headersOf({ headers }: MimePart, name: string): string[] {
  return (headers.get(name) ?? []).map((value) => value.trim().toLowerCase());
}
