import { type Cancel, SECOND } from '../../time';
import type { Fault } from '../modem/base-modem';
import { AtError } from '../modem/reply';

const NOISE = ['\r\n^RSSI:17\r\n', '\r\n^BOOT:20482452,0,0,0,75\r\n', '\r\nCall Ready\r\n', '\0\0'];

function afterFirstLine(answer: string, inserted: string): string {
  const end = answer.indexOf('\r\n', 2) + 2;
  return end > 1 && end < answer.length ? answer.slice(0, end) + inserted + answer.slice(end) : inserted + answer;
}

/**
 * Unsolicited results come inside the next reply, after its first line, or alone after `holdMs`.
 * `lines` are put into the first reply to `command` as well.
 */
export function interleaved({ lines = [] as string[], command = /^/, holdMs = SECOND } = {}): Fault {
  let given = lines.map((line) => `\r\n${line}\r\n`);
  const held: string[] = [];
  let cancel: Cancel | undefined;
  const take = (): string => {
    cancel?.();
    cancel = undefined;
    return held.splice(0).join('');
  };
  return {
    start: (modem) => () => modem.terminal.write(take()),
    unsolicited(framed, modem) {
      held.push(framed);
      cancel ??= modem.clock.after(holdMs, () => modem.terminal.write(take()));
      return true;
    },
    output(answer, line) {
      if (!command.test(line)) return answer;
      const inserted = given.join('') + take();
      given = [];
      return afterFirstLine(answer, inserted);
    },
  };
}

/** A maker's own lines and NUL bytes, before and inside replies. */
export function noise(): Fault {
  let turn = 0;
  const next = (): string => NOISE[turn++ % NOISE.length] ?? '';
  return { output: (answer) => next() + answer.replace(/(?=\r\nOK\r\n$)/, next) + next() };
}

/** `>` CR LF instead of `> `. */
export const promptWithLineEnd = (): Fault => ({ traits: { prompt: '\r\n>\r\n' } });

/** It waits for the message without saying so, until ESC. */
export const noPrompt = (): Fault => ({ traits: { prompt: '' } });

export const alwaysEchoes = (): Fault => ({ traits: { alwaysEchoes: true } });

export const dribbles = (): Fault => ({ traits: { dribbles: true } });

export const pinWithoutOk = (): Fault => ({
  command: async ({ name, form }, next) =>
    name === '+CPIN' && form === 'read' ? { ...(await next()), result: null } : next(),
});

/** Says COMMAND NOT SUPPORT in place of a plain ERROR, and for every command that matches. */
export const commandNotSupport = ({ command }: { command?: RegExp } = {}): Fault => ({
  command: ({ text }, next) => (command?.test(text) ? { result: 'ERROR' } : next()),
  output: (answer) => answer.replace(/\r\nERROR\r\n$/, '\r\nCOMMAND NOT SUPPORT\r\n'),
});

/** Gives errors as words, whatever `+CMEE` is set to. */
export const errorsAsWords = (): Fault => ({
  async command(_, next) {
    try {
      return await next();
    } catch (error) {
      if (error instanceof AtError) return { result: error.result(2) };
      throw error;
    }
  },
});

/** Later commands wait their turn, so the late reply comes just where the next one is expected. */
export function lateReply({ command = /^\+CSQ/, ms = 30 * SECOND, times = 1 } = {}): Fault {
  let left = times;
  return {
    async command({ text }, next, modem) {
      if (command.test(text) && left-- > 0) await modem.pause(ms);
      return next();
    },
  };
}

/** Answers every matching command with this result, such as `+CME ERROR: 100`. Null is silence. */
export function answers(
  command: RegExp,
  result: string | null,
  { lines = [] as string[], times = Infinity } = {},
): Fault {
  let left = times;
  return { command: ({ text }, next) => (command.test(text) && left-- > 0 ? { lines, result } : next()) };
}

/** A line without a prefix, before each reply and before each PDU. A SIM7000 prints `DST: 1`. */
export const strayLine = ({ line = 'DST: 1' } = {}): Fault => ({
  output: (answer) => `\r\n${line}\r\n${answer.replace(/^\+CMG[LR]: [\d,]+\r\n/gm, `$&${line}\r\n`)}`,
});
