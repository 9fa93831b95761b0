import { toUcs2Hex } from '../../gsm';
import type { AtCommands } from '../commands';
import { ModemError } from '../errors';

export type SmsMode = 'pdu' | 'text';

// While UCS-2 is in force, some modems want the name of the next character set in UCS-2 too.
const PLAIN_CHARSETS = ['IRA', 'GSM', toUcs2Hex('IRA'), toUcs2Hex('GSM')].map((name) => `AT+CSCS="${name}"`);

/** An OK is not enough. A modem still in text mode would send the PDU as text, with its length as the phone number. */
async function entersPduMode(at: AtCommands): Promise<boolean> {
  return (await at.ask('AT+CMGF=0')).ok && (await at.unlessIgnored(at.ask('AT+CMGF?')))?.fields('+CMGF')[0] !== '1';
}

/** The modem's usual SMS mode, and a temporary change to text mode for work that fails in PDU mode. */
export class MessageFormat {
  /** Whether text mode can print bodies in hex. Then no message text can be mistaken for a result code. */
  private hasUcs2?: boolean;
  private awayFromPduMode = false;
  private parameters?: string;

  private constructor(
    private readonly at: AtCommands,
    readonly mode: SmsMode,
  ) {}

  static async choose(at: AtCommands): Promise<MessageFormat> {
    const mode = (await entersPduMode(at)) ? 'pdu' : 'text';
    if (mode === 'text' && !(await at.ask('AT+CMGF=1')).ok) {
      throw new ModemError('storage', 'The modem does not do SMS', 'If it is a land-line modem, set it up as one.');
    }
    if (mode === 'text') await at.ask('AT+CSDH=1');
    await at.unlessIgnored(at.firstAccepted(PLAIN_CHARSETS));
    return new MessageFormat(at, mode);
  }

  /** The modes to try, the better one first. */
  get modes(): SmsMode[] {
    return this.mode === 'pdu' ? ['pdu', 'text'] : ['text'];
  }

  /** Call it before work in PDU mode: in text mode, the length of a PDU would be taken for a phone number. */
  async ensurePduMode(): Promise<void> {
    if (!this.awayFromPduMode) return;
    await this.at.expectOk('AT+CMGF=0');
    this.awayFromPduMode = false;
  }

  /** Runs work in text mode, with the UCS-2 character set if the modem has it. Both are switched back afterwards. */
  async inTextMode<T>(work: (ucs2: boolean) => Promise<T>): Promise<T> {
    if (this.mode === 'text') return this.withUcs2(work);
    this.awayFromPduMode = true;
    try {
      await this.at.expectOk('AT+CMGF=1');
      await this.at.ask('AT+CSDH=1');
      return await this.withUcs2(work);
    } finally {
      // A failure here must not hide the outcome of a send. It is tried again before the next work in PDU mode.
      await this.ensurePduMode().catch(() => undefined);
    }
  }

  /** Sends a `+CSMP` command unless it is already in force, because some modems write it to the flash or the SIM. */
  async setParameters(command: string): Promise<void> {
    if (command === this.parameters) return;
    this.parameters = undefined;
    await this.at.expectOk(command);
    this.parameters = command;
  }

  private async withUcs2<T>(work: (ucs2: boolean) => Promise<T>): Promise<T> {
    const { at } = this;
    this.hasUcs2 ??= (await at.ask('AT+CSCS=?')).lines.join().includes('UCS2');
    if (!this.hasUcs2 || !(await at.ask('AT+CSCS="UCS2"')).ok) return work(false);
    try {
      return await work(true);
    } finally {
      // A failure here must not hide the outcome of a send; the next check finds a silent modem.
      await at.firstAccepted(PLAIN_CHARSETS).catch(() => undefined);
    }
  }
}
