import type { Link } from '../../link';
import type { Clock } from '../../time';
import { MOST_TRANSCRIPT_ENTRIES, type TranscriptEntry } from '../../transcript';

// A set-up with a round trip takes about 10 kB, and a full store 100 kB for each listing.
const MOST_BYTES = 1024 * 1024;
const PROMPT = /^[\r\n]*> ?$/;

/**
 * Keeps what passes over a modem's link, cut into whole lines. Nothing is masked here.
 * A line is never cut in two, because its second half could not be recognised as a secret.
 */
export class LinkRecorder {
  /** Whether the modem said more than a report can hold. */
  overflowed = false;
  private readonly kept: TranscriptEntry[] = [];
  private readonly startedAt: Date;
  private bytes = 0;
  /** The line that is being received, with the blank lines before it. */
  private unfinished = '';
  private hasText = false;
  private lastReceived?: TranscriptEntry;

  constructor(private readonly clock: Clock) {
    this.startedAt = clock.steady.now();
  }

  /** How long ago the latest line passed. */
  get quietMs(): number {
    return this.clock.steady.since(this.startedAt) - (this.kept.at(-1)?.atMs ?? 0);
  }

  /** The same link, with both directions recorded. */
  tap(link: Link): Link {
    link.onData((bytes) => this.received(bytes.toString('latin1')));
    return {
      name: link.name,
      write: (bytes) => {
        this.sent(Buffer.from(bytes).toString('latin1'));
        return link.write(bytes);
      },
      onData: (listener) => link.onData(listener),
      onClose: (listener) => link.onClose(listener),
      setDtr: (high) => link.setDtr(high),
      close: () => link.close(),
    };
  }

  /** Ends the recording. */
  finish(): TranscriptEntry[] {
    this.keepUnfinished();
    return this.kept;
  }

  /** The driver writes each command or message whole. */
  private sent(bytes: string): void {
    if (!this.hasRoomFor(bytes)) return;
    if (PROMPT.test(this.unfinished)) this.keepUnfinished();
    this.keep('sent', bytes);
  }

  private received(bytes: string): void {
    if (!this.hasRoomFor(bytes)) return;
    for (const byte of bytes) {
      if (byte === '\n' && this.unfinished === '' && this.lastReceived?.bytes.endsWith('\r')) {
        this.lastReceived.bytes += byte;
        continue;
      }
      const isLineEnd = byte === '\r' || byte === '\n';
      this.unfinished += byte;
      this.hasText ||= !isLineEnd;
      if (isLineEnd && this.hasText) this.keepUnfinished();
    }
  }

  private hasRoomFor(bytes: string): boolean {
    this.bytes += bytes.length;
    this.overflowed ||= this.bytes > MOST_BYTES;
    return !this.overflowed;
  }

  private keepUnfinished(): void {
    if (this.unfinished !== '') this.lastReceived = this.keep('received', this.unfinished);
    this.unfinished = '';
    this.hasText = false;
  }

  private keep(direction: TranscriptEntry['direction'], bytes: string): TranscriptEntry {
    const entry = { atMs: Math.round(this.clock.steady.since(this.startedAt)), direction, bytes };
    if (this.kept.length < MOST_TRANSCRIPT_ENTRIES) this.kept.push(entry);
    else this.overflowed = true;
    return entry;
  }
}
