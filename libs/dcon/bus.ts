import { type CallOptions, checkRange, Client, type ClientOptions } from '../exchange';
import type { Link } from '../link';
import type { Cancel, Clock } from '../time';
import { Channel, type DconLine } from './channel';
import { encodeLine, hexByte, LINE_ENDS, type LineEnd, type DconReply } from './frame';
import { DconModule } from './module';
import { ReplyScanner } from './parser';
import { type FoundModule, scanLine, type ScanOptions } from './scan';

export interface DconOptions extends ClientOptions {
  /** Whether the modules use checksums, unless `module` is told otherwise. Off by default. */
  checksum?: boolean;
  /** `cr` by default. */
  lineEnd?: LineEnd;
}

const TIMEOUT_MS = 500;

/** An RS-485 line of NL-232AC modules. */
export class DconBus extends Client<DconReply> {
  private readonly line: DconLine;
  private readonly checksum: boolean;
  private readonly modules = new Map<string, DconModule>();
  private readonly checksumModes: Set<boolean>;
  private readonly feeders = new Set<AbortController>();

  constructor(
    link: Link,
    private readonly clock: Clock,
    options: DconOptions = {},
  ) {
    const { checksum = false, lineEnd = 'cr' } = options;
    if (!Object.hasOwn(LINE_ENDS, lineEnd)) {
      throw new RangeError(`The line end is one of ${Object.keys(LINE_ENDS).join(', ')}, not ${lineEnd}`);
    }
    const scanner = new ReplyScanner(lineEnd);
    super(link, clock, scanner.scan, options, TIMEOUT_MS);
    this.line = { exchange: this.exchange, scanner, lineEnd, delimiters: new Map() };
    this.checksum = checksum;
    this.checksumModes = new Set([checksum]);
  }

  module(address: number, { checksum = this.checksum }: Pick<DconOptions, 'checksum'> = {}): DconModule {
    const key = `${hexByte(checkRange("A module's address", address, 0, 255))} ${String(checksum)}`;
    const module = this.modules.get(key) ?? new DconModule(new Channel(this.line, address, checksum));
    this.modules.set(key, module);
    this.checksumModes.add(checksum);
    return module;
  }

  scan(options: ScanOptions = {}): Promise<FoundModule[]> {
    return scanLine(this.line, this.checksum, options);
  }

  /** Has all modules note their inputs at the same moment, for `readLatch`. */
  latchInputs(options?: CallOptions): Promise<void> {
    return this.exchange.broadcast(this.toAll('#**'), options);
  }

  /** Tells all modules that the host is alive, until cancelled. Give the shortest watchdog time on the line. */
  feedWatchdogs(watchdogMs: number): Cancel {
    checkRange("The watchdog's time in ms", watchdogMs, 100, 25_500);
    const feeder = new AbortController();
    this.feeders.add(feeder);
    void this.feed(watchdogMs, feeder.signal).finally(() => this.feeders.delete(feeder));
    return () => feeder.abort();
  }

  override close(): void {
    for (const feeder of this.feeders) feeder.abort();
    super.close();
  }

  /** Of the watchdog's time, 1/4 is the pause, 1/4 the wait for the line, and 1/2 is left for a reply under way. */
  private async feed(watchdogMs: number, signal: AbortSignal): Promise<void> {
    while (!signal.aborted && !this.exchange.wire.ended) {
      // The error can be ignored: a broken line fails the next request, and a missed feed shows as a watchdog trip.
      await this.exchange.broadcastWithin(this.toAll('~**'), watchdogMs / 4).catch(() => undefined);
      await this.clock.sleep(watchdogMs / 4, signal);
    }
  }

  /** A module ignores a broadcast in the other checksum mode, so it goes once in each mode that is in use. */
  private toAll(text: string): Buffer {
    return Buffer.concat([...this.checksumModes].map((checksum) => encodeLine(text, checksum, this.line.lineEnd)));
  }
}
