import { byteSum, toHex } from '../exchange';

/** In the order of their codes in `$AATN`. */
export const LINE_ENDS = { cr: '\r', crlf: '\r\n', lf: '\n', lfcr: '\n\r' } as const;
export type LineEnd = keyof typeof LINE_ENDS;

/** The characters that begin a command, beside each module's delimiter. */
export const LEADS = '$%^#~@';

export interface DconReply {
  accepted: boolean;
  /** Missing in the bare `!` of a module that ignores writes. */
  address?: number;
  /** What follows the address, one character a byte. */
  text: string;
  /** Buffered data, or the answer of the device behind the module. */
  data?: Buffer;
}

export function hexByte(value: number): string {
  return toHex([value]);
}

function checksumOf(text: string): string {
  return hexByte(byteSum(Buffer.from(text, 'latin1')) & 0xff);
}

export function encodeLine(text: string, checksum: boolean, lineEnd: LineEnd): Buffer {
  return Buffer.from(text + (checksum ? checksumOf(text) : '') + LINE_ENDS[lineEnd], 'latin1');
}

/** Undefined if the line's checksum is wrong. */
export function stripChecksum(line: string): string | undefined {
  const text = line.slice(0, -2);
  return line.slice(-2).toUpperCase() === checksumOf(text) ? text : undefined;
}

export function isStuffed(character: string, delimiter: string): boolean {
  return character === delimiter || `\r\n${LEADS}`.includes(character);
}

/** A module puts a 00 after each byte of buffered data that another module could act on (manual 9.34). */
export function stuff(data: Buffer, delimiter: string): string {
  return Array.from(data, (byte) => String.fromCharCode(byte))
    .map((character) => (isStuffed(character, delimiter) ? `${character}\0` : character))
    .join('');
}
