import { NO_SHIFT, type Shift } from '../text/national';
import type { Concat } from '../text/part';
import { wholeNumber } from './pdu-error';

// Information elements of TS 23.040 §9.2.3.24.
const CONCAT_8_BIT = 0x00;
const CONCAT_16_BIT = 0x08;
const SINGLE_SHIFT = 0x24;
const LOCKING_SHIFT = 0x25;

export interface Header {
  concat: Concat | null;
  shift: Shift;
}

function decodeConcat(value: Buffer): Concat | null {
  const total = value.readUInt8(value.length - 2);
  const sequence = value.readUInt8(value.length - 1);
  // §9.2.3.24.1 says to ignore an element with impossible numbers.
  if (total < 2 || sequence === 0 || sequence > total) return null;
  return { reference: value.readUIntBE(0, value.length - 2), total, sequence };
}

/** Takes the header with its length octet. Unknown elements are skipped; of repeated ones the last counts. */
export function decodeHeader(octets: Buffer): Header {
  const header: Header = { concat: null, shift: { ...NO_SHIFT } };
  for (let at = 1; at + 2 <= octets.length;) {
    const id = octets.readUInt8(at);
    const length = octets.readUInt8(at + 1);
    const value = octets.subarray(at + 2, at + 2 + length);
    if (value.length < length) break;
    if ((id === CONCAT_8_BIT && length === 3) || (id === CONCAT_16_BIT && length === 4)) {
      header.concat = decodeConcat(value);
    } else if ((id === SINGLE_SHIFT || id === LOCKING_SHIFT) && length === 1) {
      header.shift[id === SINGLE_SHIFT ? 'single' : 'locking'] = value.readUInt8();
    }
    at += 2 + length;
  }
  return header;
}

export function encodeHeader(concat: Concat | null): Buffer {
  if (!concat) return Buffer.alloc(0);
  const reference = wholeNumber('reference of a long message', concat.reference, 0xffff);
  const position = [wholeNumber('part count', concat.total, 0xff), wholeNumber('part number', concat.sequence, 0xff)];
  return Buffer.from(
    reference > 0xff
      ? [6, CONCAT_16_BIT, 4, reference >> 8, reference & 0xff, ...position]
      : [5, CONCAT_8_BIT, 3, reference, ...position],
  );
}
