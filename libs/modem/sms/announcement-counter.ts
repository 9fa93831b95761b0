import { type Clock, SECOND } from '../../time';

export type PduKind = 'message' | 'report';

/** `empty`: something was announced and not found. `unannounced`: found, and nothing was announced. */
export type AnnouncementOutcome = 'quiet' | 'matched' | 'empty' | 'unannounced';

/** How long after a message was found its announcement can still come. */
const LATEST_ANNOUNCEMENT_MS = 5 * SECOND;

/** Counts the messages that the modem announces and those found in its stores, during one round of reading. */
export class AnnouncementCounter {
  private announced = 0;
  /** The announced slots. A modem may announce one slot twice, so each slot counts as one message. */
  private readonly slots = new Set<string>();
  private searchedSlots = 0;
  private found = 0;
  private foundEarlyAt?: Date;

  constructor(private readonly clock: Clock) {}

  get outcome(): AnnouncementOutcome {
    if (this.announced === 0) return this.found > 0 ? 'unannounced' : 'quiet';
    return this.found >= this.searchedSlots + this.slots.size ? 'matched' : 'empty';
  }

  announce(slot: string): void {
    const { foundEarlyAt } = this;
    if (foundEarlyAt && this.clock.steady.since(foundEarlyAt) < LATEST_ANNOUNCEMENT_MS) this.found += 1;
    this.announced += 1;
    this.slots.add(slot);
  }

  /** The announced slots have been searched. A further announcement of one of them means a new message. */
  searched(): void {
    this.searchedSlots += this.slots.size;
    this.slots.clear();
  }

  find(): void {
    this.found += 1;
  }

  /** Ends the round, returns its outcome and resets the counts. */
  close(): AnnouncementOutcome {
    const { outcome } = this;
    if (this.found > this.announced) this.foundEarlyAt = this.clock.steady.now();
    this.announced = this.searchedSlots = this.found = 0;
    this.slots.clear();
    return outcome;
  }

  get isWaiting(): boolean {
    return this.announced > 0;
  }
}

/** By the message type indicator, which follows the service centre's address (TS 23.040 §9.2.3.1). */
export function pduKindOf(pdu: string): PduKind {
  const start = 2 + 2 * parseInt(pdu.slice(0, 2), 16);
  return (parseInt(pdu.slice(start, start + 2), 16) & 3) === 2 ? 'report' : 'message';
}
