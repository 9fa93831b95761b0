import { isUtf8 } from 'node:buffer';
import { decode } from 'iconv-lite';
import { Invalid } from '../../platform/errors';

export const CODE_PAGES = ['windows-1250', 'windows-1251', 'windows-1252'] as const;
export type CodePage = (typeof CODE_PAGES)[number];

/** A code page is never guessed, because a screen with one wrong letter in its example would never match. */
export function textOfFile(bytes: Buffer, codePage?: CodePage): string {
  const encoding = unicodeFormOf(bytes) ?? codePage;
  if (encoding) return decode(bytes, encoding);
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  throw Invalid.field(
    'encoding',
    `line ${line} is not UTF-8. Save the file as UTF-8, or name its encoding: ${CODE_PAGES.join(', ')}`,
  );
}

/** YAML 1.2 §5.2. */
function unicodeFormOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(0000|fffe0000|..000000)/.test(start)) return 'utf-32';
  if (/^(feff|00)/.test(start)) return 'utf-16be';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}
