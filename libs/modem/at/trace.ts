import { maskPdu } from '../../gsm';
import type { Clock } from '../../time';
import { isVendorLine, isHex, prefixOf } from './lines';

export interface TraceEntry {
  at: Date;
  direction: 'sent' | 'received' | 'note';
  text: string;
}

const MOST_ENTRIES = 500;
const LONGEST_ENTRY = 400;
const SECRET_ARGUMENTS = /(\+(?:CPIN2?|CLCK|CPWD) *=)(?!\?).*/i;
// A top-up code or a PIN can travel in a USSD string, also packed in hex.
const USSD_ARGUMENTS = /(\+CUSD *=\d,).*[\dA-F]{4}.*/i;
const EMBEDDED_PDU = /[\da-f]{24,}/gi;
const ASKS_FOR_PLAIN_TEXT = /^AT(I\d?|S\d+\?|\+C?G(MI|MM|MR|SN))$/;

/** The latest lines to and from the modem. Every line is masked unless it is known to hold nothing private. */
export class AtTrace {
  private readonly kept: (TraceEntry & { isPdu: boolean })[] = [];
  private command = '';

  constructor(private readonly clock: Clock) {}

  /** Oldest first. PDUs are masked only here, so that a busy modem spends no time on a trace that nobody reads. */
  entries(): TraceEntry[] {
    return this.kept.map(({ at, direction, text, isPdu }) => ({ at, direction, text: isPdu ? maskPdu(text) : text }));
  }

  sent(command: string): void {
    this.command = command;
    this.add('sent', mask(command));
  }

  received(line: string, isResultCode: boolean): void {
    const harmless = isResultCode || line === '>' || line === this.command || prefixOf(line) || isVendorStatus(line);
    if (harmless || (ASKS_FOR_PLAIN_TEXT.test(this.command) && line.length < 40)) this.add('received', mask(line));
    else if (isHex(line)) this.pdu('received', line);
    else this.text('received', line);
  }

  pdu(direction: TraceEntry['direction'], hex: string): void {
    this.add(direction, hex, true);
  }

  text(direction: TraceEntry['direction'], text: string): void {
    if (text !== '') this.add(direction, `[${text.length} characters hidden]`);
  }

  note(text: string): void {
    this.add('note', text);
  }

  private add(direction: TraceEntry['direction'], text: string, isPdu = false): void {
    this.kept.push({ at: this.clock.now(), direction, text: text.slice(0, LONGEST_ENTRY), isPdu });
    if (this.kept.length > MOST_ENTRIES) this.kept.shift();
  }
}

const isVendorStatus = (line: string): boolean => isVendorLine(line) && /^.?[A-Z]/.test(line);

function mask(line: string): string {
  return line
    .replace(SECRET_ARGUMENTS, '$1****')
    .replace(USSD_ARGUMENTS, '$1****')
    .replace(EMBEDDED_PDU, '****')
    .replace(/\p{Cc}/gu, ' ');
}
