import { isAscii, isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import { decode, encodingExists } from 'iconv-lite';

export interface DecodedText {
  text: string;
  encoding: string;
  /** Nothing in the file names its code page, so letters outside ASCII may be wrong. */
  guessed: boolean;
}

const LONGEST_SAMPLE = 20_000;
const WINDOWS_CODE_PAGE = /^(windows-\d+|Shift_JIS|GB18030|Big5|EUC-KR)$/;

/** An encoding that the bytes prove, as by a byte order mark, wins over the code page that the user named. */
export function decodeText(bytes: Buffer, codePage?: string): DecodedText {
  const known = markedEncoding(bytes) ?? codePage ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  const encoding = known ?? guess(bytes);
  return { text: decode(bytes, encoding), encoding, guessed: known === undefined };
}

export function isKnownCodePage(name: string): boolean {
  return encodingExists(name) && !/^(hex|base64)$/i.test(name);
}

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32';
  if (start.startsWith('fffe') || /^..00..00/.test(start)) return 'utf-16le';
  if (start.startsWith('feff') || /^00..00/.test(start)) return 'utf-16be';
  return isAscii(bytes) ? 'utf-8' : undefined;
}

function guess(bytes: Buffer): string {
  // Only the parts with letters outside ASCII are analysed, since commands and numbers say nothing about the language.
  const words = bytes
    .toString('latin1')
    .split(/[\r\n"]+/)
    .filter((part) => /[\x80-\xff]/.test(part));
  for (const { name } of analyse(Buffer.from(words.join(' ').slice(0, LONGEST_SAMPLE), 'latin1'))) {
    if (name === 'ISO-8859-1') break;
    if (name === 'ISO-8859-2') return 'windows-1250';
    if (WINDOWS_CODE_PAGE.test(name) && !decode(bytes, name).includes('\ufffd')) return name;
  }
  return 'windows-1252';
}
