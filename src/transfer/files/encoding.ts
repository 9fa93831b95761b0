import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../../libs/text';

export const ENCODINGS = ['utf-8', 'utf-16le', 'utf-16be', 'windows-1250', 'windows-1251', 'windows-1252'] as const;

const SAMPLE_BYTES = 2 ** 18;
// Read as Windows-1252, the letters of Polish and Slovak turn into signs in the middle of words.
const SIGN_IN_A_WORD =
  /[a-z][\x8c\x8d\x8f\x9d\x9f\xa3\xa5\xaf\xb9\xbe\xbf]|[\x8c\x8d\x8f\x9d\x9f\xa3\xa5\xaf\xb3\xb9\xbe][a-z]|[a-z]{2}\xb3/i;

interface Decoded {
  text: string;
  encoding: string;
  /** Set where the code page was guessed: it shows a word by which the guess can be checked. */
  doubt?: string;
}

export function decodeTable(bytes: Buffer, given?: string): Decoded {
  const evident = given ?? unmarkedUnicode(bytes);
  const { text, encoding, guessed } = decodeText(bytes, evident ?? (isUtf8(bytes) ? undefined : codePageOf(bytes)));
  if (given !== undefined || (!guessed && encoding.startsWith('utf'))) return { text, encoding };
  const sample = /[\p{L}]{0,20}\P{ASCII}[\p{L}]{0,20}/u.exec(text.slice(Math.max(0, text.search(/\P{ASCII}/u) - 20)));
  const doubt = `The file does not name its encoding. It was read as ${encoding}, which gives "${sample?.[0] ?? ''}". If that is wrong, choose another encoding.`;
  return { text, encoding, doubt };
}

function unmarkedUnicode(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (even + odd > sample.length / 50) return odd > even ? 'utf-16le' : 'utf-16be';
  // UTF-8 with a few foreign bytes pasted in. Only their rows are then errors; a code page would garble all others.
  const letters = sample.toString().match(/\P{ASCII}/gu) ?? [];
  return letters.filter((letter) => letter === '\ufffd').length * 2 <= letters.length && letters.length > 0
    ? 'utf-8'
    : undefined;
}

/** A short list of names is too little for statistics, but the shape of its words often tells. */
function codePageOf(bytes: Buffer): string | undefined {
  const text = bytes.toString('latin1', 0, SAMPLE_BYTES);
  const words = (text.match(/[a-z\x80-\x9f\xa1-\xff]{3,}/gi) ?? []).filter((word) => /[\x80-\xff]/.test(word));
  const withoutLatin = words.filter((word) => !/[a-z]/i.test(word));
  if (withoutLatin.length * 2 > words.length) return 'windows-1251';
  if (words.some((word) => SIGN_IN_A_WORD.test(word))) return 'windows-1250';
  const differs = decodeText(bytes, 'windows-1250').text !== decodeText(bytes, 'windows-1252').text;
  return differs ? undefined : 'windows-1252';
}
