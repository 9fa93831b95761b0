import { type CallOptions, checkRange, ExchangeError } from '../exchange';
import { type Channel, LABEL_REPLY } from './channel';
import { Rs232Port } from './rs232-port';
import { DconSettings } from './settings';
import { decodeLevels, type Levels, Watchdog } from './watchdog';

export interface ModuleStatus {
  /** An open input reads true. */
  inputs: Levels;
  tripped: boolean;
  /** Since last asked; the outputs are then at their power-on values. `unknown` if an earlier answer was lost. */
  reset: 'yes' | 'no' | 'unknown';
}

/** One NL-232AC on a bus. Bad arguments give a `RangeError`, and the command is not sent. */
export class DconModule {
  readonly settings: DconSettings;
  readonly watchdog: Watchdog;
  readonly rs232: Rs232Port;
  private resetInDoubt = false;

  constructor(private readonly channel: Channel) {
    this.settings = new DconSettings(channel);
    this.watchdog = new Watchdog(channel);
    this.rs232 = new Rs232Port(channel, this.watchdog);
  }

  /** Resolves if the module answers. */
  async check(options?: CallOptions): Promise<void> {
    await this.readName(options);
  }

  readName(options?: CallOptions): Promise<string> {
    return this.channel.read('the name', '$M', LABEL_REPLY, options);
  }

  readVersion(options?: CallOptions): Promise<string> {
    return this.channel.read('the version', '$F', LABEL_REPLY, options);
  }

  /** All that a poll needs. The reset flag comes last, since reading clears it and a later failure would lose it. */
  async readStatus(options?: CallOptions): Promise<ModuleStatus> {
    return {
      inputs: [await this.readInput(1, options), await this.readInput(2, options), await this.readInput(3, options)],
      tripped: await this.watchdog.hasTripped(options),
      reset: await this.readReset(options),
    };
  }

  async readInput(input: number, options?: CallOptions): Promise<boolean> {
    checkRange('An input', input, 1, 3);
    return (await this.channel.read(`input ${input}`, `$Y${input}`, /^[01]$/, options)) === '1';
  }

  /** The inputs as of `DconBus.latchInputs`. `fresh` is false if they have been read since. */
  async readLatch(options?: CallOptions): Promise<{ inputs: Levels; fresh: boolean }> {
    const text = await this.channel.read('the latched inputs', '$4', /^[01][0-7]$/, options);
    return { inputs: decodeLevels(text.charAt(1)), fresh: text.startsWith('1') };
  }

  async setOutput(output: number, on: boolean, options?: CallOptions): Promise<void> {
    const what = `setting output ${checkRange('An output', output, 1, 3)}`;
    if (typeof on !== 'boolean') throw new RangeError('An output is set to true or false');
    await this.watchdog.guard(what, () => this.channel.write(what, `$Z${output}${on ? 1 : 0}`, options), options);
  }

  async readReset(options: CallOptions = {}): Promise<ModuleStatus['reset']> {
    const command = { what: 'reading the reset flag', text: '$5', reply: /^[01]$/, repeatable: false };
    try {
      const { text } = await this.channel.send(command, { ...options, priority: options.priority ?? 'poll' });
      const inDoubt = this.resetInDoubt;
      this.resetInDoubt = false;
      if (text === '1') return 'yes';
      return inDoubt ? 'unknown' : 'no';
    } catch (error) {
      if (error instanceof ExchangeError && error.outcome === 'unknown') this.resetInDoubt = true;
      throw error;
    }
  }
}
