import type { Alphabet } from '../text/part';

export interface CodingScheme {
  alphabet: Alphabet;
  compressed: boolean;
  /** 0 is a flash message. */
  messageClass: number | null;
}

export const PLAIN_DCS: Record<Alphabet, number> = { gsm7: 0x00, '8bit': 0x04, ucs2: 0x08 };

/** Decodes TP-DCS. TS 23.038 §4 says to read every reserved coding as GSM 7-bit. */
export function decodeCodingScheme(dcs: number): CodingScheme {
  const group = dcs >> 4;
  if (group === 0xf) return { alphabet: dcs & 0x04 ? '8bit' : 'gsm7', compressed: false, messageClass: dcs & 3 };
  if (group >= 0x8) return { alphabet: group === 0xe ? 'ucs2' : 'gsm7', compressed: false, messageClass: null };

  const compressed = (dcs & 0x20) !== 0;
  const messageClass = dcs & 0x10 ? dcs & 3 : null;
  const coding = dcs & 0x0c;
  if (compressed || coding === PLAIN_DCS['8bit']) return { alphabet: '8bit', compressed, messageClass };
  return { alphabet: coding === PLAIN_DCS.ucs2 ? 'ucs2' : 'gsm7', compressed, messageClass };
}
