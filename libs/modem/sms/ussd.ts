import { packUssd, unpackUssd } from '../../gsm';
import { SECOND, withDeadline } from '../../time';
import { isHex } from '../at/lines';
import { type AtCommands, isRefusal } from '../commands';
import { ModemError, tooSlow } from '../errors';
import { fromUcs2Hex } from './text-mode';

const TIMEOUT_MS = 30 * SECOND;
const REMEDY = 'Check the code with the operator. Some LTE contracts and modems have no USSD.';

type Form = 'plain' | 'packed';
type Run = (job: () => Promise<unknown>) => Promise<unknown>;

/** Sends one USSD request at a time. The modem is free for messages while it waits for the network's answer. */
export class Ussd {
  private onAnswer?: (line: string) => void;

  constructor(private readonly at: AtCommands) {}

  heard(line: string): void {
    this.onAnswer?.(line);
  }

  async ask(code: string, run: Run): Promise<string> {
    if (!/^[\d*#+]{1,160}$/.test(code)) {
      throw new ModemError('bad-setting', 'A USSD code holds digits, * and # only', 'Write it like *100#.');
    }
    if (this.onAnswer) throw new ModemError('unavailable', 'Another USSD request is under way', 'Wait for its answer.');
    const { at } = this;
    let giveUp = (): void => undefined;
    const answer = new Promise<string>((resolve) => {
      this.onAnswer = resolve;
      giveUp = () => resolve('');
    });
    at.ending.addEventListener('abort', giveUp);
    let open = true;
    try {
      const form = await this.request(code, run);
      const line = await withDeadline(at.clock, TIMEOUT_MS, answer, tooSlow('The USSD request', TIMEOUT_MS));
      at.ending.throwIfAborted();
      open = /^\+CUSD: *1/.test(line);
      return ussdText(line, form);
    } finally {
      at.ending.removeEventListener('abort', giveUp);
      // A menu left open would take the next code as a choice.
      if (open) await run(() => at.ask('AT+CUSD=2')).catch(() => undefined);
      this.onAnswer = undefined;
    }
  }

  /** Many Huawei sticks refuse a plain code. They take the code, and give the answer, as packed septets in hex. */
  private async request(code: string, run: Run): Promise<Form> {
    const send = (text: string): Promise<unknown> =>
      run(() => this.at.expectOk(`AT+CUSD=1,"${text}",15`, { timeoutMs: TIMEOUT_MS }));
    try {
      await send(code);
      return 'plain';
    } catch (error) {
      if (!isRefusal(error)) throw error;
      await send(packUssd(code)).catch(() => {
        // The first refusal is the one that says what is wrong.
        throw error;
      });
      return 'packed';
    }
  }
}

function ussdText(line: string, form: Form): string {
  const [, text, scheme] = /^\+CUSD: *\d, *"([^]*)"(?:, *(\d+))?$/.exec(line) ?? [];
  if (!text) throw new ModemError('refused', 'The network gave no answer to the USSD code', REMEDY);
  // TS 23.038 §5: the general coding group with UCS-2, or UCS-2 after a language.
  const dcs = Number(scheme ?? 15);
  if (!isHex(text)) return text;
  if ((dcs & 0xcc) === 0x48 || dcs === 0x11) return fromUcs2Hex(text);
  return form === 'packed' ? unpackUssd(text) : text;
}
