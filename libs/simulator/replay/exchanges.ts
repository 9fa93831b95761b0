import type { TranscriptEntry } from '../../transcript';

/** What the modem said by itself, and how long after an exchange had ended. */
export interface UnsolicitedOutput {
  afterMs: number;
  bytes: string;
}

/** One recorded command line with the modem's answer. */
export interface RecordedExchange {
  command: string;
  /** Without the echo and the prompt. Empty if the modem stayed silent. */
  answer: string;
  /** Whether the answer ended in OK, in an error, or in no result at all. */
  result: 'ok' | 'refused' | 'none';
  echoed: boolean;
  /** How the modem asked for the message of a send. */
  prompt?: string;
  /** From the command, or from a send's message, to the end of the answer. */
  tookMs: number;
  unsolicited: UnsolicitedOutput[];
}

const REFUSAL = /^(ERROR|\+CM[ES] ERROR:.*|COMMAND NOT SUPPORT|TOO MANY PARAMETERS)$/;
const ANNOUNCEMENT = /^(RING$|\+(CMTI|CDSI|CDS|CMT|CRING|CLIP):)/;
const PDU_FOLLOWS = /^\+(CDS|CMT): *(".*")?,? *\d+$/;
const CTRL_Z = '\x1a';

export const isSend = (command: string): boolean => /^AT\+CMGS=(?!\?)/i.test(command);

/** Pairs each command of a transcript with its answer. */
export function exchangesOf(entries: TranscriptEntry[]): RecordedExchange[] {
  const reader = new ExchangeReader();
  for (const entry of entries) {
    if (entry.direction === 'sent') reader.sent(entry);
    else reader.received(entry);
  }
  return reader.exchanges;
}

class ExchangeReader {
  readonly exchanges: RecordedExchange[] = [];
  private askedAtMs = 0;
  private message = '';
  private pduFollows = false;
  /** What follows a send is timed from the send, since the polls in between may fall differently in a replay. */
  private send?: { exchange: RecordedExchange; atMs: number };

  sent({ atMs, bytes }: TranscriptEntry): void {
    const command = bytes.trim();
    const current = this.exchanges.at(-1);
    if (current && command.endsWith(CTRL_Z)) {
      this.message = command.slice(0, -1);
      this.send = { exchange: current, atMs };
    } else if (/^AT/i.test(command)) {
      this.exchanges.push({ command, answer: '', result: 'none', echoed: false, tookMs: 0, unsolicited: [] });
    } else return;
    this.askedAtMs = atMs;
  }

  received({ atMs, bytes }: TranscriptEntry): void {
    const current = this.exchanges.at(-1);
    // What was waiting in the port before the first command is left out.
    if (!current) return;
    const line = bytes.replaceAll('\0', '').trim();
    // An announcement inside an answer is taken out of it, or it would come again with each repeat of that answer.
    const announces = ANNOUNCEMENT.test(line) || (this.pduFollows && /^[\dA-F]+$/i.test(line));
    this.pduFollows = PDU_FOLLOWS.test(line);
    if (announces || current.result !== 'none') {
      const { exchange, atMs: since } = this.send ?? { exchange: current, atMs: this.askedAtMs };
      exchange.unsolicited.push({ afterMs: Math.max(0, atMs - since - exchange.tookMs), bytes });
    } else if (line.replace(/^\p{Cc}+/u, '') === current.command) current.echoed = true;
    else if (isSend(current.command) && current.prompt === undefined && line === '>') current.prompt = bytes;
    else {
      current.answer += this.withoutEchoOfMessage(current, bytes);
      current.tookMs = Math.max(0, atMs - this.askedAtMs);
      if (line === 'OK') current.result = 'ok';
      else if (REFUSAL.test(line)) current.result = 'refused';
    }
  }

  /** The simulator makes its own echo. The line end after an echoed message is the start of the answer. */
  private withoutEchoOfMessage(current: RecordedExchange, bytes: string): string {
    const at = this.send?.exchange === current && this.message !== '' ? bytes.indexOf(this.message) : -1;
    return at < 0 ? bytes : bytes.slice(at + this.message.length);
  }
}
