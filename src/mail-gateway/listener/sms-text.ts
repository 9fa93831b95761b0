import { measureText } from '../../../libs/gsm';
import { maskPassword } from '../../devices/device-families';
import type { GatewayAccount } from '../accounts/gateway-account.entity';
import { commandText, messageText, subjectOf } from './mail-text';
import type { ReadMail } from './read-mail';
import { Rejection } from './rejection';

interface SmsText {
  text: string;
  parts: number;
}

export function textForPhone(
  mail: ReadMail,
  { includeSubject, mostParts }: Pick<GatewayAccount, 'includeSubject' | 'mostParts'>,
): SmsText {
  const [subject, body] = [subjectOf(mail), messageText(mail)];
  // A body that begins with a password goes first, because the message log hides a password only at the start.
  const withSubject = maskPassword.inCommand(body) === body ? [subject, body] : [body, subject];
  const lines = includeSubject && !repeats(body, subject) ? withSubject : [body || subject];
  // An unreadable character does not get the mail refused, because the mail may be an alarm.
  return checked(lines.filter(Boolean).join('\n').replaceAll('\ufffd', '?'), mostParts);
}

/** Allows one line in one SMS: a controller would read a greeting as a command, and cannot join several SMS. */
export function textForSite(mail: ReadMail): SmsText {
  const text = commandText(mail);
  if (text.includes('\n')) throw new Rejection('unreadable', 'A mail to a site must hold one line and nothing else.');
  if (text.includes('\ufffd'))
    throw new Rejection('unreadable', 'The command has a character that cannot be read. Send it as UTF-8.');
  return checked(text, 1);
}

/** "Pump 12 is dry" does not repeat the subject "Pump 1". */
function repeats(body: string, subject: string): boolean {
  return subject === '' || (body.startsWith(subject) && !/[\p{L}\d]/u.test(body.charAt(subject.length)));
}

function checked(text: string, mostParts: number): SmsText {
  if (text === '') throw new Rejection('unreadable', 'The mail has no text. Attachments are not sent.');
  const { parts } = measureText(text);
  if (parts > mostParts)
    throw new Rejection('too-large', `The text takes ${parts} SMS, and the limit is ${mostParts}. Nothing was sent.`);
  return { text, parts };
}
