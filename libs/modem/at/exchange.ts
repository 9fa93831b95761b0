import { commandNames, isCallEnd, isVendorLine, isConnect, isError, isHex, isPduLike, prefixOf } from './lines';
import { type AtRecord, AtReply } from './reply';

// Far more than the 255 slots of a SIM. Any further messages stay in the modem for the next listing.
const MOST_RECORDS = 2000;
const MOST_LINES = 64;
const LONGEST_BODY = 2048;

interface OpenRecord extends AtRecord {
  /** A quoted status marks text mode, where the body can be anything. */
  textMode: boolean;
  lines: number;
}

/** If no line is a valid PDU, the line with the most hex digits is most likely the damaged PDU. */
const pduLikeness = (line: string): number => line.replace(/[^\dA-F]/gi, '').length + (isHex(line) ? 1 : 0);

/** Collects the reply to one command. */
export class AtExchange {
  readonly names: string[];
  private readonly isCall: boolean;
  private readonly lines: string[] = [];
  private readonly records: AtRecord[] = [];
  private open?: OpenRecord;
  private afterBlank = false;

  constructor(
    readonly command: string,
    private readonly onRecord: (record: AtRecord) => void,
  ) {
    this.names = commandNames(command);
    this.isCall = /^AT(D|A$)/i.test(command);
  }

  /** Takes a line of a text-mode body. It may look like a result code, but a real one has a blank line before it. */
  takeText(line: string, looksLikeProtocol: boolean): boolean {
    const { open, afterBlank } = this;
    if (!open?.textMode) return false;
    this.afterBlank = line === '';
    if (open.lines > 0 && ((afterBlank && looksLikeProtocol) || this.isHeader(line))) return false;
    if (open.lines > 0 && line === '') return true;
    const gap = open.body === '' ? '' : afterBlank ? '\n\n' : '\n';
    open.body = (open.body + gap + line).slice(0, LONGEST_BODY);
    open.lines += 1;
    return true;
  }

  isResult(line: string): boolean {
    return line === 'OK' || isError(line) || (this.isCall && (isCallEnd(line) || isConnect(line)));
  }

  /** Takes a line if it is part of this reply. */
  take(line: string): boolean {
    const prefix = prefixOf(line);
    if (prefix ? !this.names.includes(prefix) : isVendorLine(line) || isCallEnd(line)) return false;
    if (this.isHeader(line)) {
      this.closeRecord();
      this.open = { header: line, body: '', textMode: /"(REC|STO) /.test(line), lines: 0 };
    } else if (this.open) {
      // Noise can come between a header and its PDU, so only a PDU ends the record at once.
      if (isPduLike(line) || pduLikeness(line) > pduLikeness(this.open.body)) this.open.body = line;
      if (isPduLike(line)) this.closeRecord();
    } else if (this.lines.length < MOST_LINES) this.lines.push(line);
    return true;
  }

  finish(result: string): AtReply {
    this.closeRecord();
    return new AtReply(result, this.lines, this.records);
  }

  private isHeader(line: string): boolean {
    const prefix = prefixOf(line);
    return (prefix === '+CMGL' || prefix === '+CMGR') && this.names.includes(prefix);
  }

  private closeRecord(): void {
    const { open } = this;
    this.open = undefined;
    if (!open || this.records.length >= MOST_RECORDS) return;
    const record = { header: open.header, body: open.body };
    this.records.push(record);
    this.onRecord(record);
  }
}
