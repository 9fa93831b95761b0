import { GsmError, parseGsmError } from '../gsm';
import { type Clock, MINUTE, SECOND } from '../time';
import type { AtChannel, CommandOptions } from './at/channel';
import { type AtReply, AtTimeout, nameOf } from './at/reply';
import { ModemError } from './errors';

/** Commands that read the SIM or ask the network, for which makers allow many seconds. */
const SLOW = /^AT\+(CPMS|CSCA|CNUM|CLIP)/;
const SLOW_TIMEOUT_MS = 20 * SECOND;
const SIM_BUSY_PAUSE_MS = 500;
const LONGEST_SIM_BUSY_MS = MINUTE;

/** Who gets the modem first when several jobs wait for it. The most urgent comes first. */
export const JOB_PRIORITIES = ['call', 'receive', 'check', 'send'] as const;
export type JobPriority = (typeof JOB_PRIORITIES)[number];

/** Sends AT commands with the time-outs, retries and error handling that every part of the driver needs. */
export class AtCommands {
  constructor(
    readonly channel: AtChannel,
    readonly clock: Clock,
    /** Aborts when the connection is to end. */
    readonly ending: AbortSignal,
  ) {}

  /** Resolves with any result, repeating the command while the SIM says that it is busy. */
  async ask(command: string, options?: CommandOptions): Promise<AtReply> {
    const started = this.clock.steady.now();
    const timeoutMs = SLOW.test(command) ? SLOW_TIMEOUT_MS : undefined;
    for (;;) {
      const reply = await this.channel.ask(command, { timeoutMs, ...options });
      if (!isSimBusy(reply) || this.clock.steady.since(started) > LONGEST_SIM_BUSY_MS) return reply;
      await this.pause(SIM_BUSY_PAUSE_MS);
    }
  }

  /** Rejects unless the result is OK. */
  async expectOk(command: string, options?: CommandOptions): Promise<AtReply> {
    const reply = await this.ask(command, options);
    if (!reply.ok) throw refusal(command, reply);
    return reply;
  }

  /** Tries each command until the modem takes one. */
  async firstAccepted(commands: string[]): Promise<AtReply | undefined> {
    for (const command of commands) {
      const reply = await this.ask(command);
      if (reply.ok) return reply;
    }
    return undefined;
  }

  /** For an optional command. Undefined if the modem ignores it; rejects if the modem then ignores `AT` too. */
  async unlessIgnored<T>(step: Promise<T>): Promise<T | undefined> {
    try {
      return await step;
    } catch (error) {
      if (!(error instanceof AtTimeout)) throw error;
      await this.channel.ask('AT');
      this.channel.trace.note(error.message);
      return undefined;
    }
  }

  /** Rejects as soon as the connection is to end. */
  async pause(ms: number): Promise<void> {
    if (ms > 0) await this.clock.sleep(ms, this.ending);
    this.ending.throwIfAborted();
  }
}

export function refusal(command: string, reply: AtReply): Error {
  return (
    parseGsmError(reply.result) ??
    new ModemError(
      'refused',
      `The modem answered ${nameOf(command)} with ${reply.result}`,
      'Check the modem’s preset and init string against its manual.',
    )
  );
}

/** Whether the result is one of these errors, written like `CMS 321`. */
export function failedWith(reply: AtReply, ...errors: string[]): boolean {
  const error = reply.ok ? null : parseGsmError(reply.result);
  return error !== null && errors.includes(`${error.family} ${error.code ?? error.title.toLowerCase()}`);
}

function isSimBusy(reply: AtReply): boolean {
  return failedWith(reply, 'CME 14', 'CMS 314', 'CME 515', 'CMS 515', 'CME sim busy', 'CMS sim busy');
}

/** Whether the modem answered with an error, as opposed to not answering. */
export function isRefusal(error: unknown): boolean {
  return error instanceof GsmError || (error instanceof ModemError && error.code === 'refused');
}
