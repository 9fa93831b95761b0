import { decodeLabelled, decodeQuotedPrintable } from '../../../../libs/text';

/** RFC 2047. Devices also leave blanks within a word. */
const ENCODED_WORD = /=\?([^?\s*]*)(?:\*[\w-]*)?\?([bq])\?([^?]*)\?=/gi;
/** Guessing the code page of a piece is slow, so their number is limited. Real subjects have very few. */
const MOST_PIECES = 8;

interface Piece {
  bytes: Buffer[];
  /** Only an encoded word has one. */
  label?: string;
}

/** The text of a header such as Subject. Bytes outside encoded words are likely to be in the body's character set. */
export function headerText(raw: string, bodyLabel?: string): string {
  return piecesOf(raw)
    .map(({ bytes, label }, index) => {
      const joined = Buffer.concat(bytes);
      if (index >= MOST_PIECES) return joined.toString();
      return decodeLabelled(joined, { labels: [label, bodyLabel] }).text;
    })
    .join('')
    .trim();
}

/** Neighbouring words are joined as bytes, since senders split them in the middle of a letter. */
function piecesOf(raw: string): Piece[] {
  const pieces: Piece[] = [];
  const add = (bytes: Buffer, label?: string): void => {
    const last = pieces.at(-1);
    if (last && last.label === label) last.bytes.push(bytes);
    else pieces.push({ bytes: [bytes], label });
  };
  let end = 0;
  for (const { 0: whole, 1: label = '', 2: form = '', 3: word = '', index } of raw.matchAll(ENCODED_WORD)) {
    const between = raw.slice(end, index);
    if (/[^ \t]/.test(between)) add(Buffer.from(between, 'latin1'));
    add(form.toLowerCase() === 'b' ? Buffer.from(word, 'base64') : unquote(word), label.toLowerCase());
    end = index + whole.length;
  }
  add(Buffer.from(raw.slice(end), 'latin1'));
  return pieces;
}

function unquote(word: string): Buffer {
  return Buffer.from(decodeQuotedPrintable(word.replaceAll('_', ' ')), 'latin1');
}
