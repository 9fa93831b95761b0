import { isPduLike, prefixOf } from './lines';

export interface Unsolicited {
  line: string;
  /** The PDU on the line after `+CDS` or `+CMT`. */
  pdu?: string;
}

const LONGEST_USSD = 1024;

/** Joins the unsolicited results that span lines. */
export class UnsolicitedReader {
  private header?: string;
  private ussd?: string;

  constructor(private readonly emit: (result: Unsolicited) => void) {}

  /** Takes a line if it continues a result that has begun. */
  continues(line: string): boolean {
    if (this.ussd !== undefined) {
      this.readUssd(`${this.ussd}\n${line}`);
      return true;
    }
    if (this.header === undefined || !isPduLike(line)) return false;
    const { header } = this;
    this.header = undefined;
    this.emit({ line: header, pdu: line });
    return true;
  }

  take(line: string): void {
    if (/^\+(CDS|CMT): *(".*")?,? *\d+$/.test(line)) this.header = line;
    else if (prefixOf(line) === '+CUSD') this.readUssd(line);
    else this.emit({ line });
  }

  /** Forgets a header whose PDU never came, so that the PDU of another message is not joined to it. */
  dropHeader(): void {
    this.header = undefined;
  }

  reset(): void {
    this.header = this.ussd = undefined;
  }

  private readUssd(text: string): void {
    // The text can hold quotes of its own, and the coding scheme after it is optional.
    const quotes = text.split('"').length - 1;
    const complete = quotes === 0 || /", *\d+$/.test(text) || (quotes % 2 === 0 && text.endsWith('"'));
    const open = !complete && text.length < LONGEST_USSD;
    this.ussd = open ? text : undefined;
    if (!open) this.emit({ line: text });
  }
}
