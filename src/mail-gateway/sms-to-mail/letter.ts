import { DateTime } from 'luxon';
import { maskSmrPassword, toDisplay } from '../../../libs/alpha2';
import type { ReceivedMessage } from '../../messages/message.events';
import type { Site } from '../../sites/site.entity';

export type GatewayMessage = ReceivedMessage & { site?: Site };

/** Hides what can be an SMR password. In a site's message, `1234.5` is a reading. */
function withoutPasswords(text: string, { fromSite }: { fromSite: boolean }): string {
  const isReading = fromSite && /^\s*\d{4}\.\d/.test(text);
  return (isReading ? text : maskSmrPassword(text)).replace(/(?<![\d.,])\d{4}(?=\.\p{L})/gu, '****');
}

/** An SMS as a mail. It always names the true sender, whatever the SMS says of itself. */
export function letterOf(
  { site, from, text, at, problem }: GatewayMessage,
  wantedSubject: string | null,
  timeZone: string,
): { subject: string; text: string } {
  const mask = (words: string): string => withoutPasswords(words, { fromSite: site !== undefined });
  const masked = mask(text);
  const rows = site?.kind === 'alpha2' ? toDisplay(masked) : null;
  const body = (rows?.map((row) => row.trimEnd()).join('\n') ?? masked).trimEnd() || '(no text)';
  const excerpt = Array.from(body.replace(/\s+/g, ' ').trim()).slice(0, 60).join('');
  const time = DateTime.fromJSDate(at, { zone: timeZone }).toFormat("yyyy-LL-dd HH:mm:ss '('z')'");
  const footer = [`From ${site ? `${site.name} (${from})` : from} at ${time}.`, problem].filter(Boolean).join('\n');
  return {
    subject: `${site?.name ?? from}: ${wantedSubject ? mask(wantedSubject) : excerpt}`,
    text: `${body}\n\n-- \n${footer}\n`,
  };
}
