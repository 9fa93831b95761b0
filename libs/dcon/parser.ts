import type { Scan } from '../exchange';
import { hexByte, isStuffed, LINE_ENDS, type LineEnd, type DconReply, stripChecksum } from './frame';

/** A reply that does not stop at the first line end. Nothing in its bytes says so; only the request does. */
export type LongReply = { kind: 'buffer'; count: number; delimiter: string } | { kind: 'answer'; end: string };

const LONGEST_LINE = 64;
const LONGEST_ANSWER = 1024;
const BUFFER_HEADER = 8;

export class ReplyScanner {
  /** Whether the module that was asked last uses checksums. */
  checksum = false;
  /** By address. An entry is kept after its request has ended, so that a late reply is still framed correctly. */
  readonly longReplies = new Map<number, LongReply>();
  private readonly end: string;

  constructor(lineEnd: LineEnd) {
    this.end = LINE_ENDS[lineEnd];
  }

  readonly scan = (bytes: Buffer): Scan<DconReply> => {
    if (bytes[0] !== 0x21 && bytes[0] !== 0x3f) return 'noise';
    const text = bytes.toString('latin1', 0, LONGEST_LINE + LONGEST_ANSWER);
    if (!/^(.[0-9A-F]{2}|.[0-9A-F]?$|![\r\n])/i.test(text)) return 'noise';
    const long = text.startsWith('!') ? this.longReplies.get(parseInt(text.slice(1, 3), 16)) : undefined;
    if (long?.kind === 'buffer' && new RegExp(`^...[01]${hexByte(long.count)}[0-9A-F]{2}`, 'i').test(text)) {
      return this.scanBuffer(text, long.delimiter);
    }
    const line = this.scanLine(text, 0);
    const isReceipt = typeof line === 'object' && 'frame' in line && line.frame.text === '';
    return isReceipt && long?.kind === 'answer' ? scanAnswer(text, line, long.end) : line;
  };

  /** The line end is looked for from `from` on. */
  private scanLine(text: string, from: number): Scan<DconReply> {
    const at = text.indexOf(this.end, from);
    if (at < 0 || at > from + LONGEST_LINE)
      return text.length < from + LONGEST_LINE + this.end.length ? 'incomplete' : 'noise';
    const length = at + this.end.length;
    const line = this.checksum ? stripChecksum(text.slice(0, at)) : text.slice(0, at);
    if (line === '!') return { length, frame: { accepted: true, text: '' } };
    if (line === undefined || !/^.[0-9A-F]{2}/i.test(line)) return { corrupt: length };
    return {
      length,
      frame: { accepted: line.startsWith('!'), address: parseInt(line.slice(1, 3), 16), text: line.slice(3) },
    };
  }

  /** `!AASCCRRdata`, where `RR` counts the data without the 00 bytes put into it. */
  private scanBuffer(text: string, delimiter: string): Scan<DconReply> {
    const data = Buffer.alloc(parseInt(text.slice(6, BUFFER_HEADER), 16));
    let at = BUFFER_HEADER;
    let valid = true;
    for (let index = 0; index < data.length; index++) {
      const width = at < text.length && isStuffed(text.charAt(at), delimiter) ? 2 : 1;
      if (at + width > text.length) return 'incomplete';
      if (width === 2 && text[at + 1] !== '\0') valid = false;
      data[index] = text.charCodeAt(at);
      at += width;
    }
    const line = this.scanLine(text, at);
    if (typeof line === 'string' || 'corrupt' in line) return line;
    if (!valid || line.frame.text.length !== at - 3) return { corrupt: line.length };
    return { length: line.length, frame: { ...line.frame, text: text.slice(3, BUFFER_HEADER), data } };
  }
}

/** Inferred: the module's own `!AA` comes first, and the device's answer follows it untouched. */
function scanAnswer(text: string, receipt: { length: number; frame: DconReply }, end: string): Scan<DconReply> {
  const at = text.indexOf(end, receipt.length);
  if (at < 0) return text.length < receipt.length + LONGEST_ANSWER ? 'incomplete' : { corrupt: text.length };
  const data = Buffer.from(text.slice(receipt.length, at), 'latin1');
  return { length: at + end.length, frame: { ...receipt.frame, data } };
}
