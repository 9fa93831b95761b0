import { type CallOptions, checkRange, ExchangeError } from '../exchange';
import { Channel, LABEL_REPLY, type DconLine } from './channel';

export interface FoundModule {
  address: number;
  checksum: boolean;
  /** Missing if the module refuses to give it, or if its reply was damaged, as when two share the address. */
  name?: string;
}

export interface ScanProgress {
  done: number;
  total: number;
  found: FoundModule[];
}

export interface ScanOptions {
  from?: number;
  to?: number;
  /** Tries each address with and without a checksum, which takes twice as long. */
  bothChecksumModes?: boolean;
  /** The wait at each address, by default 150 ms. */
  timeoutMs?: number;
  onProgress?: (progress: ScanProgress) => void;
  /** Ends the scan, which then returns what it has found so far. */
  signal?: AbortSignal;
}

/** Has the lowest priority, so that polls, commands and the watchdog carry on. */
export async function scanLine(line: DconLine, checksum: boolean, options: ScanOptions): Promise<FoundModule[]> {
  const { timeoutMs = 150, signal } = options;
  const call: CallOptions = { priority: 'background', retries: 0, timeoutMs, signal };
  const from = checkRange('The first address', options.from ?? 0, 0, 255);
  const to = checkRange('The last address', options.to ?? 255, from, 255);
  const found: FoundModule[] = [];
  try {
    for (let address = from; address <= to; address++) {
      let module = await probe(new Channel(line, address, checksum), call);
      if (options.bothChecksumModes) module ??= await probe(new Channel(line, address, !checksum), call);
      if (module) found.push(module);
      options.onProgress?.({ done: address - from + 1, total: to - from + 1, found: [...found] });
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  }
  return found;
}

async function probe(channel: Channel, call: CallOptions, garbledBefore = false): Promise<FoundModule | undefined> {
  const { address, checksum } = channel;
  try {
    return { address, checksum, name: await channel.read('the name', '$M', LABEL_REPLY, call) };
  } catch (error) {
    const reason = error instanceof ExchangeError ? error.reason : undefined;
    if (reason === 'silence') return undefined;
    // One damaged reply may be only noise, so it asks again.
    if (reason === 'garbled' && !garbledBefore) return probe(channel, call, true);
    if (reason === 'garbled' || reason === 'refused') return { address, checksum };
    throw error;
  }
}
