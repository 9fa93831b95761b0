import { type CallOptions, checkRange, ExchangeError, PriorityLock } from '../exchange';
import { type Channel, WATCHDOG_REPLY } from './channel';
import { hexByte } from './frame';

/** Inputs or outputs 1, 2 and 3. */
export type Levels = [boolean, boolean, boolean];

export interface WatchdogSetting {
  enabled: boolean;
  /** In steps of 100, up to 25,500. */
  timeoutMs: number;
}

type Preset = 'power-on' | 'safe';

const STEP_MS = 100;
const TRIPPED = 0x04;

export function decodeLevels(digit: string): Levels {
  const bits = Number(digit);
  return [(bits & 1) !== 0, (bits & 2) !== 0, (bits & 4) !== 0];
}

/** A module's host watchdog, which puts the outputs to their safe values when the host falls silent. */
export class Watchdog {
  // Without the lock, `clear` could reset a trip between an ignored write and the check that should find it.
  private readonly lock = new PriorityLock();

  constructor(private readonly channel: Channel) {}

  async read(options?: CallOptions): Promise<WatchdogSetting> {
    const text = await this.channel.read('the watchdog setting', '~2', WATCHDOG_REPLY, options);
    return { enabled: text.startsWith('1'), timeoutMs: parseInt(text.slice(1), 16) * STEP_MS };
  }

  /** Start `DconBus.feedWatchdogs` before enabling it. */
  async set({ enabled, timeoutMs }: WatchdogSetting, options?: CallOptions): Promise<void> {
    const steps = checkRange("The watchdog's time in tenths of a second", timeoutMs / STEP_MS, enabled ? 1 : 0, 255);
    await this.channel.write('setting the watchdog', `~3${enabled ? 1 : 0}${hexByte(steps)}`, options);
  }

  async hasTripped(options?: CallOptions): Promise<boolean> {
    const status = await this.channel.read('the watchdog status', '~0', /^[0-9A-F]{2}$/i, options);
    return (parseInt(status, 16) & TRIPPED) !== 0;
  }

  /** The outputs stay at their safe values until they are written again. */
  clear(options?: CallOptions): Promise<void> {
    const write = (): Promise<void> => this.channel.write('clearing the watchdog trip', '~1', options);
    return this.lock.run('command', write, options?.signal);
  }

  async readOutputs(preset: Preset, options?: CallOptions): Promise<Levels> {
    return decodeLevels(await this.channel.read(`the ${preset} outputs`, `~4${letterOf(preset)}`, /^[0-7]$/, options));
  }

  /** Stores the outputs as they are now, and returns them. */
  async storeOutputs(preset: Preset, options?: CallOptions): Promise<Levels> {
    const command = { what: `storing the ${preset} outputs`, text: `~5${letterOf(preset)}`, reply: /^[0-7]$/ };
    return decodeLevels((await this.channel.send({ ...command, repeatable: false }, options)).text);
  }

  /** A tripped module answers writes as if it had done them (manual 9.26), so a write counts only between two checks. */
  guard(what: string, write: () => Promise<unknown>, options: CallOptions = {}): Promise<void> {
    const context = `${this.channel.peer}, ${what}`;
    const check = { ...options, priority: options.priority ?? 'command' };
    const guarded = async (): Promise<void> => {
      if (await this.hasTripped(check)) {
        throw new ExchangeError(
          `${context}: its watchdog has tripped, and must be cleared first`,
          'tripped',
          'not-done',
        );
      }
      await write();
      const unconfirmed = ExchangeError.rethrowAs('unknown', `${context} is unconfirmed`);
      if (await this.hasTripped({ ...check, signal: undefined }).catch(unconfirmed)) {
        throw new ExchangeError(
          `${context}: its watchdog tripped just then, and the outputs are at their safe values`,
          'tripped',
          'unknown',
        );
      }
    };
    return this.lock.run('command', guarded, options.signal);
  }
}

function letterOf(preset: Preset): string {
  return preset === 'safe' ? 'S' : 'P';
}
