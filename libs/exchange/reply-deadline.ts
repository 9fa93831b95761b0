/** A line that has been idle for this long is not in the middle of a frame. */
export const FRAME_GAP_MS = 250;

// Start, eight data bits, parity and two stop bits: the slowest framing.
const MOST_BITS_PER_BYTE = 12;
/** A stretch behind a gateway or a modem can be slower than the speed that we were told. */
const SLOWEST_BAUD = 300;

export function msOnWire(bytes: number, baud: number): number {
  return Math.ceil((bytes * MOST_BITS_PER_BYTE * 1000) / baud);
}

/**
 * When the wait for one reply ends. All times are milliseconds of a steady clock.
 *
 * The reply must begin within the time-out. A receipt and a damaged frame each set that time anew, but only once.
 * A frame that began in time may finish, until two time-outs after the request plus the time that its own bytes
 * take on the slowest line. So nothing that the peer sends can move the end beyond that of the longest frame.
 */
export class ReplyDeadline {
  private beginBy: number;
  private frame?: { beganInTime: boolean; finishBy: number };
  private hadReceipt = false;

  constructor(
    private readonly sentAt: number,
    private readonly timeoutMs: number,
    private readonly baud: number,
  ) {
    this.beginBy = sentAt + timeoutMs;
  }

  get at(): number {
    return this.frame?.beganInTime ? Math.max(this.beginBy, this.frame.finishBy) : this.beginBy;
  }

  /** The device has received the request, and its time to answer starts again. */
  receiptCame(now: number): void {
    if (!this.hadReceipt) this.beginBy = Math.min(now + this.timeoutMs, this.latest);
    this.hadReceipt = true;
  }

  /** The damaged frame was most likely the answer, so the wait is cut short. Call it only once. */
  damageCame(now: number): void {
    this.beginBy = Math.min(now + Math.min(this.timeoutMs, FRAME_GAP_MS), this.latest);
  }

  /** A frame is under way, and `bytes` of it have come so far. */
  frameGrew(now: number, bytes: number): void {
    const allowed = this.latest + msOnWire(bytes, Math.min(this.baud, SLOWEST_BAUD));
    const beganInTime = this.frame?.beganInTime ?? now <= this.beginBy;
    this.frame = { beganInTime, finishBy: Math.min(now + this.timeoutMs, allowed) };
  }

  /** What was under way has turned out to be a whole frame, or noise. */
  frameEnded(): void {
    this.frame = undefined;
  }

  private get latest(): number {
    return this.sentAt + 2 * this.timeoutMs;
  }
}
