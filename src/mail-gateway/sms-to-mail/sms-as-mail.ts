import { DateTime } from 'luxon';
import { displayOf, maskPassword } from '../../devices/device-families';
import type { GatewayMessage } from '../known-numbers';

/** An SMS as a mail. It always names the real sender, whatever the text claims. */
export function smsAsMail(
  { site, from, text, at, problem }: GatewayMessage,
  wantedSubject: string | null,
  timeZone: string,
): { subject: string; text: string } {
  const mask = (words: string): string => maskPassword.inMail(words, site !== undefined);
  const masked = mask(text);
  const rows = displayOf(site?.kind)?.toRows(masked);
  const body = (rows?.map((row) => row.trimEnd()).join('\n') ?? masked).trimEnd() || '(no text)';
  const excerpt = Array.from(body.replace(/\s+/g, ' ').trim()).slice(0, 60).join('');
  const time = DateTime.fromJSDate(at, { zone: timeZone }).toFormat("yyyy-LL-dd HH:mm:ss '('z')'");
  const footer = [`From ${site ? `${site.name} (${from})` : from} at ${time}.`, problem].filter(Boolean).join('\n');
  return {
    subject: `${site?.name ?? from}: ${wantedSubject ? mask(wantedSubject) : excerpt}`,
    text: `${body}\n\n-- \n${footer}\n`,
  };
}
