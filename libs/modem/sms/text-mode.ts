import { type Alphabet, encodeDeliver, encodeDeliverPart, encodeStatusReport, HAS_HEADER, PduError } from '../../gsm';
import { fieldsOf, integerOf, isHex } from '../at/lines';
import type { AtRecord } from '../at/reply';
import { withPlus } from '../setup/network';

// Converts messages in text mode (TS 27.005 §3) to PDUs, so that the rest of the program handles only PDUs.

const TIME = /^(\d\d)\/(\d\d)\/(\d\d),(\d\d):(\d\d):(\d\d)([+-]\d\d?)?$/;

/** Text that is not UCS-2 in hex comes back as it is. */
export function fromUcs2Hex(hex: string): string {
  return isHex(hex) && hex.length % 4 === 0 ? Buffer.from(hex, 'hex').swap16().toString('utf16le') : hex;
}

/** The reply to `+CMGR`. What cannot be expressed as a PDU is kept as an undecodable one. */
export function pduFromText(record: AtRecord, ucs2: boolean): string {
  const { header } = record;
  const body = ucs2 ? withoutStrayLines(record.body) : record.body;
  const [state = '', ...fields] = fieldsOf(header);
  const isReport = TIME.test(fields[4] ?? '');
  const pdu = isReport ? reportFromText(fields) : state.startsWith('REC') && delivery(fields, body, ucs2);
  return pdu || `FF${Buffer.from(`${header}\n${body}`, 'latin1').toString('hex').toUpperCase()}`;
}

/**
 * A message of a `+CMGL` listing, for a modem that shows it in no other way. The header lacks the coding, so a body
 * that is raw user data is taken for UCS-2, or is kept as bytes if it begins with the header of a long message.
 */
export function pduFromTextListing({ header, body }: AtRecord, ucs2: boolean): string {
  const [, ...fields] = fieldsOf(header);
  const [state, from, name, stamp, type, length] = fields;
  const isRaw = isHex(body) && body.length === 2 * (integerOf(length) ?? 0);
  const dcs = !isRaw ? 0 : body.length % 4 === 0 && !/^(050003|060804)/.test(body) ? 8 : 4;
  const values = TIME.test(stamp ?? '') ? [state, from, name, stamp, type, 0, 0, dcs] : fields;
  return pduFromText({ header: `+CMGR: ${values.map((value) => `"${value ?? ''}"`).join()}`, body }, ucs2);
}

/** Under UCS-2 a body is one line of hex, so any other line is the modem's own. */
function withoutStrayLines(body: string): string {
  const hex = body.split('\n').filter((line) => isHex(line) && line.length % 2 === 0);
  return hex.length === 1 ? hex.join() : body;
}

/** The values of a one-line `+CDS`. */
export function reportFromText([, reference, to = '', type, sent, discharged, status]: string[]): string | undefined {
  return unlessUnencodable(() =>
    encodeStatusReport({
      to: withPlus(address(to), type) || '0',
      reference: integerOf(reference) ?? NaN,
      status: integerOf(status) ?? NaN,
      ...time(sent),
      dischargedAt: time(discharged).sentAt,
    }),
  );
}

function delivery(fields: string[], body: string, ucs2: boolean): string | undefined {
  const [from = '', , stamp, type, firstOctet, , dcs, , , length] = fields;
  const envelope = { from: withPlus(ucs2 ? address(from) : from, type), ...time(stamp) };
  const alphabet = alphabetOf(integerOf(dcs) ?? 0);
  const hasHeader = ((integerOf(firstOctet) ?? 0) & HAS_HEADER) !== 0;
  return unlessUnencodable(() => {
    if ((alphabet === 'gsm7' && !hasHeader) || !isHex(body)) {
      const parts = encodeDeliver({ ...envelope, text: ucs2 ? fromUcs2Hex(body) : body });
      return parts.length === 1 ? parts[0] : undefined;
    }
    // The body is TP-UD itself, so it takes the place of an empty message's.
    const empty = Buffer.from(encodeDeliverPart(envelope, { alphabet, payload: Buffer.alloc(0), concat: null }), 'hex');
    if (hasHeader) empty.writeUInt8(empty.readUInt8(1) | HAS_HEADER, 1);
    empty[empty.length - 1] = dataLength(alphabet, body.length / 2, integerOf(length) ?? 0);
    return (empty.toString('hex') + body).toUpperCase();
  });
}

/** Modems state the length of packed text in septets or in octets. */
function dataLength(alphabet: Alphabet, octets: number, stated: number): number {
  if (alphabet !== 'gsm7') return octets;
  return Math.ceil((stated * 7) / 8) === octets ? stated : Math.floor((octets * 8) / 7);
}

// TS 23.038 §4.
function alphabetOf(dcs: number): Alphabet {
  if (dcs < 0x80) return (['gsm7', '8bit', 'ucs2'] as const)[(dcs >> 2) & 3] ?? 'gsm7';
  if (dcs >= 0xf0) return dcs & 4 ? '8bit' : 'gsm7';
  return dcs >= 0xe0 ? 'ucs2' : 'gsm7';
}

/** Under the UCS-2 character set most modems print addresses in hex too. */
function address(field: string): string {
  return /^(00[2-7][\dA-F])+$/i.test(field) ? fromUcs2Hex(field) : field;
}

function time(stamp = ''): { sentAt: Date | null; zoneMinutes: number } {
  const match = TIME.exec(stamp);
  const zoneMinutes = Number(match?.[7] ?? 0) * 15;
  const local = match ? Date.parse(`20${match.slice(1, 4).join('-')}T${match.slice(4, 7).join(':')}Z`) : NaN;
  if (Number.isNaN(local) || Math.abs(zoneMinutes) > 14 * 60) return { sentAt: null, zoneMinutes: 0 };
  return { sentAt: new Date(local - zoneMinutes * 60_000), zoneMinutes };
}

function unlessUnencodable(encode: () => string | undefined): string | undefined {
  try {
    return encode();
  } catch (error) {
    if (error instanceof PduError) return undefined;
    throw error;
  }
}
