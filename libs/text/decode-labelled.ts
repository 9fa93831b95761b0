import { isAscii, isUtf8 } from 'node:buffer';
import { decode } from 'iconv-lite';
import { type DecodedText, isKnownCodePage } from './decode-text';
import { judgeSpelling } from './spelling';

export interface Hints {
  /** The character sets that the sender named, the most credible first. They may be wrong or unknown. */
  labels?: (string | undefined)[];
  /** More text of the same sender, which helps to tell the code page of a short one. */
  context?: Buffer;
}

interface Reading {
  encoding: string;
  /** Whatever is valid UTF-8 is read as such, and only the rest in the code page. */
  withUtf8: boolean;
  faults: number;
  cost: number;
}

/** The code pages that devices and scripts use, with a penalty for the rarer ones. The last three are from DOS. */
const CODE_PAGES = new Map([
  ['windows-1252', 0],
  ['windows-1251', 0.5],
  ['windows-1250', 0.5],
  ['iso-8859-2', 1],
  ['koi8-r', 2.5],
  ['cp866', 3],
  ['cp850', 3],
  ['cp852', 3],
]);
const COST_OF_A_FAULT = 8;
/** Bytes of a code page seldom make valid UTF-8 by chance, but the Polish "PÓŁNOC" does. */
const UTF8_BONUS = 6;
/** European letters, punctuation and emoji, of which the last may be cut. */
const LIKELY_UTF8 = /^[\ufe0f\xa0-\u04ff\u2000-\u27bf\u{1f000}-\u{1faff}]+(?:(?<=..)\ufffd)?$/u;
const LONGEST_SAMPLE = 400;

/** Labels that programs set without looking at the text. */
const SAYS_NOTHING = /^(utf-?8|(us-?)?ascii|ansi_x3\.4.*|iso-?646.*|us|646|binary)$/;
const SEVEN_BITS = /^(utf-?7|unicode-1-1-utf-7|iso-2022-jp)$/;
const WIDE = /^(utf-?(16|32)|ucs-?[24]|unicode$)/;
/** A label of these is checked against the spelling. We cannot judge Greek or Chinese, so other labels are believed. */
const CHECKED =
  /^((windows|win|cp|ibm)?-?(125[012]|85[028]|866|437)|iso[-_]?8859[-_]?(1|2|5|15)|latin-?[129]|koi8-?[ru])$/;

/**
 * Reads a text whose character set is named wrongly, oddly or not at all, even if it is a single word. A label holds
 * unless it gives nonsense and another code page does not. For files, see `decodeText`.
 */
export function decodeLabelled(bytes: Buffer, { labels = [], context }: Hints = {}): DecodedText {
  const names = labels.flatMap((label) => (label ? [normalName(label)] : []));
  const evident = evidentEncoding(bytes, names);
  if (evident) return { text: decodeAs(bytes, evident), encoding: evident, guessed: false };

  const named = names.filter(isCodePage);
  const sample = sampleOf(context && named.length === 0 ? Buffer.concat([bytes, Buffer.from(' '), context]) : bytes);
  const best = bestReading(sample, [...named, ...CODE_PAGES.keys()]);
  const believed = best.withUtf8
    ? undefined
    : named.find((name) =>
        CHECKED.test(name) ? isCredible(sampleOf(bytes), name, best) : !decodeAs(bytes, name).includes('\ufffd'),
      );
  if (believed) return { text: decodeAs(bytes, believed), encoding: believed, guessed: false };
  const encoding = best.withUtf8 && isUtf8(bytes) ? 'utf-8' : best.encoding;
  return { text: read(bytes, best), encoding, guessed: true };
}

function normalName(label: string): string {
  const name = label.toLowerCase().replace(/["'\s]|^3d|^x-(?=cp|win)/g, '');
  // As in browsers: what is called Latin-1 has Windows's quotation marks and euro sign in its gaps.
  return /^(iso[-_]?8859[-_]?1|latin-?1)$/.test(name) ? 'windows-1252' : name;
}

function evidentEncoding(bytes: Buffer, names: string[]): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32';
  if (start.startsWith('fffe') || start.startsWith('feff')) return 'utf-16';
  if (/^(?!00)..00(?!00)..00/.test(start)) return 'utf-16le';
  if (/^00(?!00)..00(?!00)/.test(start)) return 'utf-16be';
  // HTML often still says "utf-16" after it was converted. Real UTF-16 has many bytes below 9.
  const wide = names.find((name) => WIDE.test(name));
  if (wide && bytes.some((byte) => byte < 9)) return isKnownCodePage(wide) ? wide : 'utf-16';
  if (isAscii(bytes)) return names.find((name) => SEVEN_BITS.test(name)) ?? 'utf-8';
  const saysUtf8 = /^utf-?8$/.test(names[0] ?? '') || bytes.includes('\ufeff') || bytes.includes('\ufffd');
  return saysUtf8 && isUtf8(bytes) ? 'utf-8' : undefined;
}

function isCodePage(name: string): boolean {
  if (SAYS_NOTHING.test(name) || SEVEN_BITS.test(name) || WIDE.test(name)) return false;
  try {
    decodeAs(Buffer.from('a'), name);
    return true;
  } catch {
    return false;
  }
}

/** Each of the two decoders knows names that the other lacks. */
function decodeAs(bytes: Buffer, encoding: string): string {
  return isKnownCodePage(encoding) ? decode(bytes, encoding) : new TextDecoder(encoding).decode(bytes);
}

/** The words that differ between code pages. */
function sampleOf(bytes: Buffer): Buffer {
  const words: string[] = [];
  let length = 0;
  for (const [word] of bytes.toString('latin1').matchAll(/[a-z\x80-\xff]+/gi)) {
    if (!/[\x80-\xff]/.test(word)) continue;
    words.push(word.slice(0, LONGEST_SAMPLE));
    length += word.length;
    if (length >= LONGEST_SAMPLE) break;
  }
  return Buffer.from(words.join(' '), 'latin1');
}

function bestReading(sample: Buffer, encodings: string[]): Reading {
  const hasUtf8 = /[^\p{ASCII}\ufffd]/u.test(sample.toString());
  const readings = encodings.flatMap((encoding) => {
    const alone = judge(sample, encoding, false);
    const differs = hasUtf8 && read(sample, { encoding, withUtf8: true }) !== decodeAs(sample, encoding);
    return differs ? [judge(sample, encoding, true), alone] : [alone];
  });
  // This much valid UTF-8 does not come about by chance, whatever the language.
  const isSurelyUtf8 = isUtf8(sample) && sample.length - sample.toString().length > 6;
  return readings
    .filter(({ withUtf8 }) => withUtf8 || !isSurelyUtf8)
    .reduce((best, reading) => (reading.cost < best.cost ? reading : best));
}

function judge(sample: Buffer, encoding: string, withUtf8: boolean): Reading {
  const { faults, rarity } = judgeSpelling(read(sample, { encoding, withUtf8 }));
  const bonus = withUtf8 && isUtf8(sample) ? UTF8_BONUS : 0;
  const cost = faults * COST_OF_A_FAULT + rarity + (CODE_PAGES.get(encoding) ?? 0) - bonus;
  return { encoding, withUtf8, faults, cost };
}

function isCredible(sample: Buffer, label: string, best: Reading): boolean {
  const [labelled, other] = [judge(sample, label, false), judge(sample, best.encoding, false)];
  return labelled.faults <= other.faults || labelled.cost <= other.cost + COST_OF_A_FAULT / 2;
}

/** A script may put a value in a code page into a template in UTF-8, or cut a text in the middle of a letter. */
function read(bytes: Buffer, { encoding, withUtf8 }: Pick<Reading, 'encoding' | 'withUtf8'>): string {
  if (!withUtf8) return decodeAs(bytes, encoding);
  if (isUtf8(bytes)) return decodeAs(bytes, 'utf-8');
  const upperHalf = decodeAs(Buffer.from(Array.from({ length: 128 }, (_, index) => 128 + index)), encoding);
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const asUtf8 = Buffer.from(run, 'latin1').toString();
    if (LIKELY_UTF8.test(asUtf8)) return asUtf8;
    return run.replace(/[^]/g, (byte) => upperHalf[byte.charCodeAt(0) - 128] ?? '\ufffd');
  });
}
