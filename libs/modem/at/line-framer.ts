import { ReadlineParser } from '@serialport/parser-readline';

/** The longest PDU takes 352 characters and a text-mode body 640. */
export const LONGEST_LINE = 2048;

const LINE_END = /\r\n?|\n/g;

export interface FramerListener {
  line(text: string): void;
  overflow(): void;
}

/** Cuts bytes into lines that end in CR, LF or both. NUL bytes are noise, and a line that is too long is dropped whole. */
export class LineFramer {
  // In object mode each read gives exactly one line, also an empty one. Its `buffer` holds the unfinished line.
  private readonly parser = new ReadlineParser({ encoding: 'latin1', readableObjectMode: true });
  private endedInCr = false;
  private divertTo?: (bytes: Buffer) => void;

  constructor(private readonly listener: FramerListener) {}

  push(chunk: Buffer): void {
    if (chunk.length === 0) return;
    // The CR and the LF of one line end can come in two chunks.
    const bytes = this.endedInCr && chunk[0] === 0x0a ? chunk.subarray(1) : chunk;
    this.endedInCr = false;
    const data = this.divertTo ? bytes : this.readLines(bytes.toString('latin1'));
    if (data?.length) this.divertTo?.(data);
  }

  /** Consumes a `> ` prompt, which has no line end and so never leaves the parser. */
  takePrompt(): boolean {
    const { buffer } = this.parser;
    if (buffer.length > 2 || !buffer.toString('latin1').startsWith('>')) return false;
    this.parser.buffer = Buffer.alloc(0);
    return true;
  }

  /** Data mode: hands all further bytes to the receiver unchanged. Without a receiver, returns to lines. */
  divert(receiver?: (bytes: Buffer) => void): void {
    this.divertTo = receiver;
  }

  /** If one of the lines starts data mode, as CONNECT does, returns the bytes after it. */
  private readLines(text: string): Buffer | undefined {
    const { parser, listener } = this;
    this.endedInCr = text.endsWith('\r');
    // The parser knows only one line end, and modems use all three.
    parser.write(text.replace(LINE_END, '\n').replaceAll('\0', ''), 'latin1');
    // The parser has no length limit. One byte over ours is enough to see later that the line was too long.
    parser.buffer = parser.buffer.subarray(0, LONGEST_LINE + 1);
    const lines: string[] = [];
    while (parser.readableLength > 0) lines.push(parser.read() as string);
    for (const [index, line] of lines.entries()) {
      if (line.length > LONGEST_LINE) listener.overflow();
      else listener.line(line);
      if (this.divertTo) return this.startDataMode(text, index);
    }
    return undefined;
  }

  /** What the parser made of the rest is thrown away, because data must keep its CR, LF and NUL bytes. */
  private startDataMode(text: string, lastLine: number): Buffer {
    const end = [...text.matchAll(LINE_END)][lastLine];
    const data = end ? text.slice(end.index + end[0].length) : '';
    this.parser.buffer = Buffer.alloc(0);
    this.endedInCr &&= data === '';
    return Buffer.from(data, 'latin1');
  }
}
