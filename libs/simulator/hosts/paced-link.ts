import { BaseLink, type Link } from '../../link';

// Start bit, eight data bits, stop bit.
const BITS_PER_BYTE = 10;
// What a USB serial adapter hands over at a time.
const PACKET_BYTES = 32;

/** One direction of a wire. It keeps real time, which a jump of the clock must not shorten. */
class Wire {
  private readonly queue: { dueAt: number; bytes: Buffer }[] = [];
  private freeAt = 0;
  private waiting = false;

  constructor(
    private readonly msPerByte: number,
    private readonly arrive: (bytes: Buffer) => void,
  ) {}

  carry(bytes: Uint8Array): void {
    // Due times are absolute, so a late timer does not add up over a long reply.
    this.freeAt = Math.max(this.freeAt, performance.now());
    for (let start = 0; start < bytes.length; start += PACKET_BYTES) {
      const packet = Buffer.from(bytes.subarray(start, start + PACKET_BYTES));
      this.freeAt += packet.length * this.msPerByte;
      this.queue.push({ dueAt: this.freeAt, bytes: packet });
    }
    this.wait();
  }

  cut(): void {
    this.queue.length = 0;
  }

  private wait(): void {
    const next = this.queue[0];
    if (this.waiting || !next) return;
    this.waiting = true;
    const left = next.dueAt - performance.now();
    if (left > 2 || (left > 0 && this.queue.length > 1)) setTimeout(() => this.deliver(), left - 1);
    else setImmediate(() => this.deliver(left > 0 ? next.dueAt : 0));
  }

  /** Timers count whole milliseconds, which is 11 bytes at 115200 baud. So the last fraction is a blocking sleep. */
  private deliver(notBefore = 0): void {
    const left = notBefore - performance.now();
    if (left > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, left);
    const now = Math.max(notBefore, performance.now());
    const firstLater = this.queue.findIndex(({ dueAt }) => dueAt > now);
    const due = this.queue.splice(0, firstLater < 0 ? this.queue.length : firstLater);
    if (due.length > 0) this.arrive(Buffer.concat(due.map(({ bytes }) => bytes)));
    this.waiting = false;
    this.wait();
  }
}

class PacedLink extends BaseLink {
  private readonly outward: Wire;

  constructor(
    private readonly inner: Link,
    baud: number,
  ) {
    super(inner.name);
    const msPerByte = (1000 * BITS_PER_BYTE) / baud;
    const inward = new Wire(msPerByte, (bytes) => this.received(bytes));
    this.outward = new Wire(msPerByte, (bytes) => void inner.write(bytes).catch(() => undefined));
    inner.onData((bytes) => inward.carry(bytes));
    inner.onClose((cause) => {
      inward.cut();
      this.outward.cut();
      this.ended(cause);
    });
  }

  protected transmit(bytes: Uint8Array): Promise<void> {
    this.outward.carry(bytes);
    return Promise.resolve();
  }

  close(): Promise<void> {
    return this.inner.close();
  }
}

/** The same link, with bytes taking as long in each direction as on an 8N1 line of that speed. */
export function paced(link: Link, baud: number): Link {
  return new PacedLink(link, baud);
}
