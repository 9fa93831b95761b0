import { BaseLink, type Link } from '../../link';
import { type Cancel, type Clock, SECOND } from '../../time';
import { CallError } from './call-error';

const CARRIER_LOST = Buffer.from('\r\nNO CARRIER\r\n');
/** How long bytes are held back that could be the start of NO CARRIER. */
const HOLD_MS = 50;
/** After NO CARRIER, more data within this time shows that the far end sent those words and the call is still up. */
const CONFIRM_LOSS_MS = SECOND;
/** More than all the announcements that a modem holds back in a call. */
const LONGEST_ANNOUNCEMENTS = 64 * 1024;

/**
 * A call in data mode. Sockets and ptys have no carrier line, so the end of the call is seen from NO CARRIER in the
 * data. The far end can send those words too, so they count only if nothing but a modem's announcements follows.
 */
export class CallLink extends BaseLink {
  /** Resolves when either side ends the call. */
  readonly over: Promise<void>;
  private held: Buffer = Buffer.alloc(0);
  private cancelHold: Cancel = () => undefined;
  private listening = false;
  /** Set while `held` begins with NO CARRIER. Writes wait meanwhile, as the modem might take them for commands. */
  private possibleLoss?: { cancel: Cancel; writes: (() => void)[] };
  private farEndSentNoCarrier = false;

  /** `released` settles when the modem has hung up. */
  constructor(
    name: string,
    private readonly line: Link,
    private readonly clock: Clock,
    private readonly released: Promise<void>,
  ) {
    super(name);
    this.over = new Promise((resolve) => this.onClose(() => resolve()));
  }

  /** What has come and was not passed on as data. */
  get unread(): Buffer {
    return this.held;
  }

  /** Starts passing data on in the next turn of the event loop, so that the caller can add its listener first. */
  open(): void {
    setImmediate(() => {
      this.listening = true;
      this.feed(Buffer.alloc(0));
    });
  }

  feed(chunk: Buffer): void {
    this.cancelHold();
    this.held = Buffer.concat([this.held, chunk]);
    if (!this.listening || this.hasEnded) return;
    // If NO CARRIER comes several times, only the last can be from the modem.
    const lostAt = this.held.lastIndexOf(CARRIER_LOST);
    const mayBeLost = lostAt >= 0 && couldBeAnnouncements(this.held.subarray(lostAt + CARRIER_LOST.length));
    if (mayBeLost && lostAt === 0 && this.possibleLoss) return;
    this.farEndSentNoCarrier ||= this.possibleLoss !== undefined;
    this.clearPossibleLoss();
    if (mayBeLost) {
      this.possibleLoss = {
        cancel: this.clock.after(CONFIRM_LOSS_MS, () => this.end(new CallError('carrier-lost'))),
        writes: [],
      };
      return this.pass(lostAt);
    }
    this.pass(this.held.length - possibleStart(this.held));
    if (this.held.length > 0) this.cancelHold = this.clock.after(HOLD_MS, () => this.pass(this.held.length));
  }

  end(cause?: Error): void {
    this.cancelHold();
    this.ended(cause);
    this.clearPossibleLoss();
  }

  /** Resolves once the modem has hung up. */
  close(): Promise<void> {
    this.end(this.possibleLoss && !this.farEndSentNoCarrier ? new CallError('carrier-lost') : undefined);
    return this.released;
  }

  protected transmit(bytes: Uint8Array): Promise<void> {
    const { possibleLoss } = this;
    if (!possibleLoss) return this.line.write(bytes);
    const copy = Buffer.from(bytes);
    return new Promise((resolve) => possibleLoss.writes.push(() => resolve(this.write(copy))));
  }

  private clearPossibleLoss(): void {
    const { possibleLoss } = this;
    this.possibleLoss = undefined;
    possibleLoss?.cancel();
    for (const write of possibleLoss?.writes ?? []) write();
  }

  private pass(count: number): void {
    const bytes = this.held.subarray(0, count);
    this.held = this.held.subarray(count);
    if (count > 0) this.received(bytes);
  }
}

/** Without a command, a modem prints only lines of text, and never a result code. Some add NUL bytes. */
function couldBeAnnouncements(bytes: Buffer): boolean {
  if (bytes.length > LONGEST_ANNOUNCEMENTS) return false;
  const text = bytes.toString('latin1').replaceAll('\0', '');
  const hasBinary = /[^\r\n -\xff]/.test(text);
  const hasResult = /^(OK|ERROR)\r/m.test(text);
  // An NL-232AC replies in text too. Its replies begin with ! or ?, which no announcement does.
  const hasDeviceReply = /^[!?]/m.test(text);
  return !hasBinary && !hasResult && !hasDeviceReply;
}

function possibleStart(bytes: Buffer): number {
  for (let length = Math.min(bytes.length, CARRIER_LOST.length - 1); length > 0; length -= 1) {
    if (bytes.subarray(-length).equals(CARRIER_LOST.subarray(0, length))) return length;
  }
  return 0;
}
