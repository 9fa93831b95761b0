import { DISPLAY_COLUMNS, DISPLAY_ROWS, type GatewayMail, parseGatewayText } from '../../../libs/alpha2';
import type { ReadMessage } from '../../messages/inbox/incoming-message';
import { type Decoders, isRecognised } from '../../telemetry/decoders';
import { listsAddress } from '../patterns';

/** The mail that an SMS asks for by beginning with an e-mail address (TS 23.040 §3.8). */
export function addressedMail({ channel, text }: Pick<ReadMessage, 'channel' | 'text'>): GatewayMail | null {
  return channel === 'sms' ? parseGatewayText(text) : null;
}

/** The text behind the address, or null if the message has none. It is read whether or not the mail is relayed. */
export function bodyBehindAddress(
  message: ReadMessage,
  allowedRecipients: string[],
  decoders: Pick<Decoders, 'decode'>,
): string | null {
  const mail = addressedMail(message);
  if (!mail) return null;
  const { site, profile, text } = message;
  if (!site || mail.to.some((address) => listsAddress(allowedRecipients, address))) return mail.text;

  // `P1*FAULT.OK` has the form of an address, and may be a site's own words all the same.
  const isKnown = (words: string): boolean => isRecognised(decoders.decode(site.kind, words, profile));
  const isOwnWords = decoders.decode(site.kind, text, profile)?.display
    ? isShortEnough(text) && (isKnown(text) || !isKnown(mail.text))
    : isKnown(text);
  return isOwnWords ? null : mail.text;
}

/** Here trailing blanks count: a controller never sends more than its display, unless an address comes first. */
function isShortEnough(text: string): boolean {
  return text.replace(/[\r\n]/g, '').length <= DISPLAY_ROWS * DISPLAY_COLUMNS;
}
