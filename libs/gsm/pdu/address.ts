import { fromSeptets, packSeptets, toSeptets, unpackSeptets } from '../text/alphabet';
import { PduError } from './pdu-error';
import type { PduReader } from './reader';

// TS 23.040 §9.1.2.3 and §9.1.2.5.
const DIGITS = '0123456789*#abc';
const MAX_DIGITS = 20;
const MAX_LETTERS = 11;
const TYPE_OF_NUMBER = 0x70;
const UNKNOWN = 0x81;
const INTERNATIONAL = 0x91;
const ALPHANUMERIC = 0xd0;
const DIALLABLE = /^\+?[0-9*#]{1,20}$/;

const hasType = (octet: number, type: number): boolean => (octet & TYPE_OF_NUMBER) === (type & TYPE_OF_NUMBER);

export const isAlphanumeric = (type: number): boolean => hasType(type, ALPHANUMERIC);

function decodeValue(type: number, octets: Buffer, semiOctets: number): string {
  if (isAlphanumeric(type)) {
    const septets = unpackSeptets(octets, Math.floor((semiOctets * 4) / 7));
    // Seven letters leave room for an eighth, which some networks count and fill with @ or CR.
    return septets.length === 8 ? fromSeptets(septets).replace(/[@\r]$/, '') : fromSeptets(septets);
  }
  let digits = '';
  for (let index = 0; index < semiOctets; index++) {
    const octet = octets[index >> 1] ?? 0xff;
    digits += DIGITS.charAt(index % 2 === 0 ? octet & 0x0f : octet >> 4);
  }
  return digits && hasType(type, INTERNATIONAL) ? `+${digits}` : digits;
}

export function readAddress(reader: PduReader, field: string): string {
  const length = reader.octet(field);
  // The limit is twice the standard's, because real sender names are sometimes a little too long.
  if (length > 2 * MAX_DIGITS) throw reader.error(`The ${field} claims ${length} digits, which no address has.`);
  const type = reader.octet(field);
  return decodeValue(type, reader.octets(Math.ceil(length / 2), field), length);
}

/** The field that TS 27.005 §3.1 puts before the TPDU. Its length counts octets, not digits. */
export function readSmsc(reader: PduReader): string | null {
  const field = 'service centre address';
  const length = reader.octet(field);
  if (length === 0) return null;
  if (length > MAX_DIGITS) throw reader.error(`The ${field} claims ${length} octets. Is it missing from the PDU?`);
  const type = reader.octet(field);
  return decodeValue(type, reader.octets(length - 1, field), (length - 1) * 2) || null;
}

/** Whether an SMS can be sent to it: up to 20 digits, `*` and `#`, perhaps after a plus. */
export function isDiallable(number: string): boolean {
  return DIALLABLE.test(number);
}

function encodeDigits(number: string): { count: number; octets: number[] } {
  if (!isDiallable(number)) throw new PduError(`A number is up to ${MAX_DIGITS} digits, with or without a plus.`);
  const digits = number.replace('+', '');
  const nibble = (index: number): number => (index < digits.length ? DIGITS.indexOf(digits.charAt(index)) : 0x0f);
  const octets = [number.startsWith('+') ? INTERNATIONAL : UNKNOWN];
  for (let index = 0; index < digits.length; index += 2) octets.push(nibble(index) | (nibble(index + 1) << 4));
  return { count: digits.length, octets };
}

export function encodeRecipient(number: string): number[] {
  const { count, octets } = encodeDigits(number);
  return [count, ...octets];
}

export function encodeSender(sender: string): number[] {
  if (isDiallable(sender)) return encodeRecipient(sender);
  const septets = toSeptets(sender);
  if (!septets || septets.length > MAX_LETTERS) {
    throw new PduError(`A sender is a number, or a name of up to ${MAX_LETTERS} GSM characters.`);
  }
  return [Math.ceil((septets.length * 7) / 4), ALPHANUMERIC, ...packSeptets(septets)];
}

export function encodeSmsc(number: string | null | undefined): number[] {
  if (!number) return [0];
  const { octets } = encodeDigits(number);
  return [octets.length, ...octets];
}
