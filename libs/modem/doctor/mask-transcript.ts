import type { TranscriptEntry } from '../../transcript';
import { commandNames, isCallEnd, isBootMessage, isHex, prefixOf } from '../at/lines';
import type { ValueMask } from './mask-values';

const RESULT = /^(OK|ERROR|\+CM[ES] ERROR: *\d+|COMMAND NOT SUPPORT|TOO MANY PARAMETERS|> ?)$/;
const ANNOUNCEMENT = /^(RING|\+(CMTI|CDSI): *"[A-Z]{2}", *\d+)$/;
const PDU_HEADER = /^\+(CMGL|CMGR|CMT|CDS|CBM):[\d, ]*("(?!REC |STO )[^"]*"[\d, ]*)?(?<=\d)$/;
/** After one of these the modem prints other people's text: an SMS, a broadcast, USSD or a caller's name. */
const FOREIGN_TEXT = /[+^]H?(CMGL|CMGR|CMT|CBM|CUSD):(?! *\()|^NAME ?=/;
const ONE_LINE_REPORT = /^\+CDS: *\d+, *\d+, *"/;
const ASKS_FOR_FIRMWARE = /^AT\+C?GMR$/i;
const CTRL_Z = '\x1a';

/**
 * Hides PINs, passwords, message texts and the ends of long numbers in a recording, line by line and in order. Unknown
 * lines are the most useful part of a report, so they are kept unless they could be the text of an SMS.
 */
export class TranscriptMask {
  private command = '';
  private payload = '';
  /** The port may have been opened in the middle of a message. */
  private hasAnswered = false;
  /** Never reset, because message text can look like any line and its end cannot be known for certain. */
  private sawForeignText = false;
  private expects?: 'pdu' | 'text';
  /** Between a PDU's header and the next result, noise may have cut a PDU into pieces. */
  private amongPdus = false;

  constructor(private readonly values: ValueMask) {}

  mask(entry: TranscriptEntry): TranscriptEntry {
    // Modems put NUL bytes in front of lines.
    const bytes = entry.bytes.replace(/[^\r\n\0][^\r\n]*/g, (line) =>
      entry.direction === 'sent' ? this.sent(line) : this.received(line),
    );
    return { ...entry, bytes };
  }

  private sent(line: string): string {
    if (line.endsWith(CTRL_Z)) {
      this.payload = line.slice(0, -1);
      return this.maskedPayload() + CTRL_Z;
    }
    if (/^AT/i.test(line)) this.command = line;
    return this.values.line(line);
  }

  private maskedPayload(): string {
    return /^AT\+CMGS=\d+$/i.test(this.command) ? this.values.pdu(this.payload) : this.values.text(this.payload);
  }

  private received(raw: string): string {
    const line = raw.trim();
    if (line === '') return raw;
    if (this.payload !== '' && raw.includes(this.payload)) return raw.replace(this.payload, () => this.maskedPayload());
    return raw.replace(line, () => this.receivedLine(line));
  }

  private receivedLine(line: string): string {
    const { values, expects } = this;
    if (RESULT.test(line)) {
      this.hasAnswered = true;
      this.amongPdus = false;
      this.expects = undefined;
      return line;
    }
    if (ANNOUNCEMENT.test(line) || isBootMessage(line)) return line;
    if (expects === 'pdu' && isHex(line)) {
      this.expects = undefined;
      return values.pdu(line);
    }
    if (expects === 'text' && !/^\+CMGL: *\d+, *"(REC|STO) /.test(line)) return values.text(line);
    if (PDU_HEADER.test(line)) {
      this.expects = 'pdu';
      this.amongPdus = true;
      return values.line(line);
    }
    if (FOREIGN_TEXT.test(line)) {
      this.sawForeignText = true;
      this.expects = 'text';
      return line.startsWith('NAME') ? values.text(line) : values.line(line);
    }
    if (!this.isModemsOwn(line)) return values.text(line);
    return ASKS_FOR_FIRMWARE.test(this.command) && !/\d{14}/.test(line) ? line : values.line(line);
  }

  /** An ESC that was sent before the command is echoed with it. */
  private isEcho(line: string): boolean {
    return line.replace(/^\p{Cc}+/u, '') === this.command;
  }

  private isModemsOwn(line: string): boolean {
    const prefix = prefixOf(line);
    if (this.isEcho(line) || ONE_LINE_REPORT.test(line) || (isCallEnd(line) && line.length < 13)) return true;
    if (prefix && commandNames(this.command).includes(prefix)) return true;
    if (/^\+CM[ES] ERROR:/.test(line)) return true;
    if (this.sawForeignText || !this.hasAnswered) return false;
    return !this.amongPdus || !/[\dA-F]{4}/i.test(line);
  }
}
