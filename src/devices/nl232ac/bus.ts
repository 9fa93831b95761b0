import { z } from 'zod';
import { DconBus, type DconModule, type WatchdogSetting } from '../../../libs/dcon';
import type { CallOptions, ClientOptions } from '../../../libs/exchange';
import type { Link } from '../../../libs/link';
import { type Cancel, type Clock, MINUTE, SECOND } from '../../../libs/time';
import type { Bus } from '../../remote-access/link-protocol';

export const LINE_END_NAMES = ['cr', 'crlf', 'lf', 'lfcr'] as const;
export const moduleAddress = z.int().min(0).max(255).describe('In decimal: the 1F of the manual is 31.');

export const nl232acSettingsSchema = z.strictObject({
  address: moduleAddress.default(0),
  checksum: z.boolean().default(false),
  lineEnd: z.enum(LINE_END_NAMES).default('cr').describe('The same for the whole line.'),
});
export type Nl232acSettings = z.output<typeof nl232acSettingsSchema>;

export interface Converter {
  module: DconModule;
  line: ModuleLine;
}

/** The watchdog time that is assumed for a module until its real one has been read. */
const ASSUMED_WATCHDOG_MS = SECOND;
const READ_AGAIN_AFTER = 10 * MINUTE;

/** An RS-485 line whose watchdogs are fed as often as the module with the shortest watchdog time needs. */
export class ModuleLine implements Bus<Nl232acSettings, Converter> {
  readonly client: DconBus;
  private modules: DconModule[] = [];
  private readonly watchdogs = new Map<DconModule, { ms: number; readAt?: Date }>();
  private feeding?: { ms: number; stop: Cancel };

  constructor(
    link: Link,
    private readonly clock: Clock,
    timing: ClientOptions,
    { lineEnd, checksum }: Nl232acSettings,
  ) {
    this.client = new DconBus(link, clock, { ...timing, lineEnd, checksum });
  }

  get feedsWatchdogs(): boolean {
    return this.feeding !== undefined;
  }

  device({ address, checksum }: Nl232acSettings): Converter {
    return { module: this.client.module(address, { checksum }), line: this };
  }

  serve(all: Nl232acSettings[]): void {
    this.modules = all.map((settings) => this.device(settings).module);
    this.feed();
  }

  async learnWatchdog(module: DconModule, options: CallOptions, { afresh = false } = {}): Promise<void> {
    const readAt = this.watchdogs.get(module)?.readAt;
    if (!afresh && readAt && this.clock.steady.since(readAt) < READ_AGAIN_AFTER) return;
    this.watchdogs.set(module, { ms: msOf(await module.watchdog.read(options)), readAt: this.clock.steady.now() });
    this.feed();
  }

  /** Feeds often enough for both the old and the new watchdog time, until the module's setting has been read back. */
  async setWatchdog(module: DconModule, setting: WatchdogSetting, options: CallOptions): Promise<void> {
    this.watchdogs.set(module, { ms: Math.min(this.timeOf(module), msOf(setting)) });
    this.feed();
    await module.watchdog.set(setting, options);
  }

  private timeOf(module: DconModule): number {
    return this.watchdogs.get(module)?.ms ?? ASSUMED_WATCHDOG_MS;
  }

  private feed(): void {
    const ms = Math.min(...this.modules.map((module) => this.timeOf(module)));
    if (ms === (this.feeding?.ms ?? Infinity)) return;
    this.feeding?.stop();
    this.feeding = ms === Infinity ? undefined : { ms, stop: this.client.feedWatchdogs(ms) };
  }
}

function msOf({ enabled, timeoutMs }: WatchdogSetting): number {
  return enabled ? Math.max(timeoutMs, 100) : Infinity;
}
