import { fromSeptets } from './alphabet';
import type { Shift } from './national';

export type Alphabet = 'gsm7' | 'ucs2' | '8bit';

export interface Concat {
  reference: number;
  total: number;
  /** Counts from 1. */
  sequence: number;
}

/** What one SMS carries. */
export interface Part {
  alphabet: Alphabet;
  /** One septet a byte, big-endian UCS-2, or data. It may end in the middle of a character. */
  payload: Buffer;
  /** Null for a message that is whole, "1 of 1" included. */
  concat: Concat | null;
}

export interface Content extends Part {
  /** This part's text alone, or null for data. `joinParts` gives the text of a long message. */
  text: string | null;
  shift?: Shift;
  /** Why the content cannot be read for certain, to be shown beside it. */
  caveat: string | null;
}

// Unlike Buffer, it replaces half a surrogate pair, which neither JSON nor UTF-8 can hold.
const utf16 = new TextDecoder('utf-16le', { ignoreBOM: true });

export function payloadText(alphabet: Alphabet, payload: Buffer, shift?: Shift): string | null {
  if (alphabet === '8bit') return null;
  if (alphabet === 'gsm7') return fromSeptets(payload, shift);
  const odd = payload.length % 2;
  return utf16.decode(Buffer.from(payload.subarray(0, payload.length - odd)).swap16()) + '\ufffd'.repeat(odd);
}

/** Text as a modem takes and prints it under the character set UCS2. */
export const toUcs2Hex = (text: string): string => Buffer.from(text, 'utf16le').swap16().toString('hex').toUpperCase();
