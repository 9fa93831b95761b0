import { MINUTE, SECOND } from '../../time';
import { integerOf } from '../at/lines';
import type { AtCommands } from '../commands';
import type { ModemCause } from '../errors';

// TS 27.007 §8.2: 0 is minimum functionality and 4 flight mode. Above 4, the meaning is the maker's.
const FULL = 1;
const OFF = [0, 4];
// TS 27.007 §7.3.
const MANUAL = '1';
const DEREGISTERED = '2';

const SWITCH_TIMEOUT_MS = 20 * SECOND;
const SEARCH_TIMEOUT_MS = 3 * MINUTE;
/** Many modems write both settings to their flash. */
const REPEAT_AFTER_MS = 15 * MINUTE;

export const RADIO_OFF: ModemCause = {
  code: 'radio-off',
  message: 'The modem’s radio is switched off, and AT+CFUN=1 does not switch it on',
  remedy: 'Look for a flight-mode switch, or a W_DISABLE pin that its adapter holds low.',
};

export const isRadioOff = (level: number | undefined): boolean => level !== undefined && OFF.includes(level);

const isNotFull = (level: number): boolean => level !== FULL;

export async function readFunctionality(at: AtCommands): Promise<number | undefined> {
  return integerOf((await at.unlessIgnored(at.channel.ask('AT+CFUN?')))?.fields('+CFUN')[0]);
}

/** Undoes the settings by which an earlier owner, or another program, keeps the modem off the network. */
export class Radio {
  /** It was off when last asked, in spite of being told to switch on. */
  staysOff = false;
  private readonly sentAt = new Map<string, Date>();

  constructor(
    private readonly at: AtCommands,
    /** The user's init string chooses the operator. */
    private readonly keepsOperator: boolean,
  ) {}

  /** Forgets the earlier attempts, so that the next wrong setting is corrected at once. */
  reset(): void {
    this.staysOff = false;
    this.sentAt.clear();
  }

  /** Call it before using the SIM: many modems do not power the SIM while the radio is off. */
  async switchOn(missesSim: boolean): Promise<void> {
    await this.switchOnIf(missesSim ? isNotFull : isRadioOff);
  }

  /** For a modem that is off the network. Resolves to whether it changed anything. */
  async rejoin(): Promise<boolean> {
    if (await this.switchOnIf(isNotFull)) return true;
    if (this.staysOff) return false;
    const [mode] = (await this.at.channel.ask('AT+COPS?')).fields('+COPS');
    if (mode !== DEREGISTERED && (mode !== MANUAL || this.keepsOperator)) return false;
    return this.send('AT+COPS=0', SEARCH_TIMEOUT_MS);
  }

  private async switchOnIf(isWrong: (level: number) => boolean): Promise<boolean> {
    const level = await readFunctionality(this.at);
    const sent = level !== undefined && isWrong(level) && (await this.send('AT+CFUN=1', SWITCH_TIMEOUT_MS));
    this.staysOff = isRadioOff(sent ? await readFunctionality(this.at) : level);
    return sent;
  }

  private async send(command: string, timeoutMs: number): Promise<boolean> {
    const { at } = this;
    const last = this.sentAt.get(command);
    if (last && at.clock.steady.since(last) < REPEAT_AFTER_MS) return false;
    this.sentAt.set(command, at.clock.steady.now());
    await at.unlessIgnored(at.ask(command, { timeoutMs }));
    return true;
  }
}
