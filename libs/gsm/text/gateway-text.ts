/** An SMS that asks a gateway to send an e-mail (TS 23.040 §3.8). */
export interface GatewayMail {
  to: string[];
  subject: string | null;
  /** The sender's name, from the `#name#` form. */
  name: string | null;
  /** With its leading blanks, which may be part of a display's layout. */
  text: string;
}

// Narrower than RFC 5322: `#`, `(` and `*` have a meaning here, and a display such as `P1*2.5 bar` is no address.
const ADDRESS = String.raw`[\w.+'=&-]{1,64}[@*](?:[a-z\d-]{1,63}\.){1,8}(?:xn--[a-z\d-]{1,59}|[a-z]{2,63})`;
const ADDRESSES = new RegExp(String.raw`^${ADDRESS}(?:,${ADDRESS})*(?=[ (#\r\n]|$)`, 'i');

// Subject and name end up in mail headers, so they never span a line.
const OPTIONAL_FIELDS = [
  /^\((?<subject>[^)\p{Cc}]*)\)/u,
  /^##(?<subject>[^#\p{Cc}]*)#/u,
  /^#(?<name>[^#\p{Cc}]+)(?:##(?<subject>[^#\p{Cc}]*))?#/u,
  /^(?:\r\n|[ \r\n]|$)/,
];

/**
 * Reads `address text`, `address(subject)text`, `address##subject#text` and `address#name##subject#text`, with `*`
 * for `@` and commas between addresses. A blank may come before the subject. That form is ambiguous, because a
 * text may begin with a bracket too, so `isWholeText` is asked whether all that follows the blank is the text.
 */
export function parseMailBySms(message: string, isWholeText: (text: string) => boolean): GatewayMail | null {
  const addresses = ADDRESSES.exec(message)?.[0];
  if (addresses === undefined) return null;
  const after = message.slice(addresses.length);
  const rest = /^ (\(|##)/.test(after) && !isWholeText(after.slice(1)) ? after.slice(1) : after;
  const fields = OPTIONAL_FIELDS.map((form) => form.exec(rest)).find((match) => match !== null);
  return {
    to: addresses.replaceAll('*', '@').split(','),
    subject: fields?.groups?.subject || null,
    name: fields?.groups?.name ?? null,
    text: rest.slice(fields?.[0].length),
  };
}

export interface GatewayOptions {
  /** Writes `*` for `@`, which some gateways want. */
  asterisk?: boolean;
  subjectForm?: 'brackets' | 'hashes';
}

/** What would end the subject early becomes a blank. Throws `RangeError` for an address that this form cannot carry. */
export function formatGatewayText(
  mail: { to: readonly string[]; subject?: string | null; text: string },
  options: GatewayOptions = {},
): string {
  const list = mail.to.join(',');
  if (ADDRESSES.exec(list)?.[0] !== list) throw new RangeError(`An SMS gateway cannot take the address "${list}".`);
  const addresses = options.asterisk ? list.replaceAll('@', '*') : list;
  if (!mail.subject) return `${addresses} ${mail.text}`;
  const form = options.subjectForm ?? (mail.subject.includes(')') ? 'hashes' : 'brackets');
  return form === 'hashes'
    ? `${addresses}##${mail.subject.replace(/[#\p{Cc}]/gu, ' ')}#${mail.text}`
    : `${addresses}(${mail.subject.replace(/[)\p{Cc}]/gu, ' ')})${mail.text}`;
}
