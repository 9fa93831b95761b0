import { FrameParser, type Piece, type Scanner } from '../../exchange';
import type { Link } from '../../link';
import type { Cancel, Clock } from '../../time';
import type { Chunk, DeviceFault } from './faults';

export interface DeviceOptions {
  /** Makes requests and replies take as long as they would on a half-duplex 8N1 line of this speed. */
  baud?: number;
}

interface ActiveFault {
  fault: DeviceFault;
  skip: number;
  times: number;
}

const BITS_PER_BYTE = 10;
const PACED_CHUNK = 32;
const MOST_CATCH_UP_MS = 3;
// A request that broke off longer ago than this is forgotten.
const REQUEST_GAP_MS = 1000;

/** The part of a simulated device that deals with the line: framing, faults and pacing. */
export abstract class SimulatedDevice<Frame = unknown> {
  /** While false, the device hears and does nothing. */
  online = true;
  /** Bytes in both directions, from which a benchmark can work out what the line's speed allows. */
  bytesOnWire = 0;
  private readonly faults = new Set<ActiveFault>();
  private behindMs = 0;

  constructor(
    protected readonly clock: Clock,
    private readonly scanner: Scanner<Frame>,
    private readonly options: DeviceOptions,
  ) {}

  /** Acts on a request, and returns the reply if there is one. */
  protected abstract respond(request: Piece<Frame>): Buffer | undefined;

  /** Where the checksum of this reply is, if it has one. */
  protected abstract checksumAt(reply: Buffer): number | undefined;

  /** Leaves the next `skip` replies alone, then applies the fault to `times` replies, or to all until cancelled. */
  addFault(fault: DeviceFault, { skip = 0, times = Infinity } = {}): Cancel {
    const active = { fault, skip, times };
    this.faults.add(active);
    return () => this.faults.delete(active);
  }

  /** Answers on the link until it ends or this is cancelled. Bound, so that it can be handed to a host. */
  readonly serve = (link: Link): Cancel => {
    const parser = new FrameParser(this.scanner);
    const stopped = new AbortController();
    let heardAt = this.clock.now();
    // Replies leave in the order of their requests, however late one is.
    let sending = Promise.resolve();
    const stopListening = link.onData((bytes) => {
      if (this.clock.since(heardAt) > REQUEST_GAP_MS) parser.flush();
      heardAt = this.clock.now();
      this.bytesOnWire += bytes.length;
      for (const request of parser.push(bytes)) {
        const reply = this.online ? this.respond(request) : undefined;
        const chunks = reply ? this.spoil(reply) : [];
        sending = sending.then(() => this.transmit(link, request.bytes.length, chunks, stopped.signal)).catch(stop);
      }
    });
    const stopWatching = link.onClose(() => stop());
    function stop(): void {
      stopped.abort();
      stopListening();
      stopWatching();
    }
    return stop;
  };

  private noteLateness(ms: number): void {
    this.behindMs = Math.max(-MOST_CATCH_UP_MS, Math.min(ms, MOST_CATCH_UP_MS));
  }

  private spoil(reply: Buffer): Chunk[] {
    const damaged = Buffer.from(reply);
    const at = this.checksumAt(reply);
    if (at !== undefined) damaged[at] = reply.readUInt8(at) ^ 1;
    let chunks: Chunk[] = [{ bytes: reply }];
    for (const active of this.faults) {
      if (active.skip-- > 0) continue;
      if (--active.times <= 0) this.faults.delete(active);
      chunks = active.fault({ chunks, damaged });
    }
    return chunks;
  }

  private async transmit(link: Link, requestLength: number, chunks: Chunk[], signal: AbortSignal): Promise<void> {
    const { baud } = this.options;
    const msPerByte = baud ? (BITS_PER_BYTE * 1000) / baud : 0;
    const start = this.clock.now();
    const preciseStart = performance.now();
    // Timers fire late. The next reply is sent that much earlier, or a benchmark would blame the client for the delay.
    let dueMs = requestLength * msPerByte - this.behindMs;
    const waitUntilDue = async (): Promise<void> => {
      const left = Math.ceil(dueMs - this.clock.since(start));
      if (dueMs > 0 && left > 0) await this.clock.sleep(left, signal);
    };
    this.behindMs = 0;
    if (chunks.length === 0) await waitUntilDue();
    for (const { bytes, delayMs = 0, hangUp } of chunks) {
      dueMs += delayMs;
      const step = baud ? PACED_CHUNK : bytes.length;
      for (let at = 0; at < bytes.length; at += step) {
        const part = bytes.subarray(at, at + step);
        dueMs += part.length * msPerByte;
        await waitUntilDue();
        if (signal.aborted) return;
        this.bytesOnWire += part.length;
        if (baud) this.noteLateness(performance.now() - preciseStart - dueMs);
        await link.write(part);
      }
      if (hangUp) await link.close();
    }
  }
}
