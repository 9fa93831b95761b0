import { type GatewayMail, parseMailBySms } from '../../../libs/gsm';
import { displayOf, fitsAnyDisplay, type SiteKind } from '../../devices/device-families';
import type { ReadMessage } from '../../messages/inbox/incoming-message';
import { type Decoders, isRecognised } from '../../telemetry/decoders';
import { listsAddress } from '../patterns';

/** The mail that an SMS asks for by beginning with an e-mail address (TS 23.040 §3.8). */
export function addressedMail({ channel, text }: Pick<ReadMessage, 'channel' | 'text'>): GatewayMail | null {
  return channel === 'sms' ? parseMailBySms(text, fitsAnyDisplay) : null;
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
    ? isShortEnough(text, site.kind) && (isKnown(text) || !isKnown(mail.text))
    : isKnown(text);
  return isOwnWords ? null : mail.text;
}

/** Here trailing blanks count: a controller never sends more than its display, unless an address comes first. */
function isShortEnough(text: string, kind: SiteKind): boolean {
  const { rows = 0, columns = 0 } = displayOf(kind) ?? {};
  return text.replace(/[\r\n]/g, '').length <= rows * columns;
}
