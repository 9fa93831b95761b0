import type { AtCommands } from '../commands';
import { ModemError } from '../errors';
import type { MessageFormat } from './message-format';
import { READING_METHODS, type ReadingMethod, StoreCommands } from './store-commands';
import type { StoreDrainer } from './store-drainer';

/** A store was read without an error, and showed fewer messages than it holds. */
export class MessagesMissing extends ModemError {
  constructor(
    store: string,
    readonly count: number,
  ) {
    super(
      'unreadable',
      `The modem cannot show ${count === 1 ? 'a message' : `${count} messages`} in its store ${store}`,
      'One may be an alarm. Read and delete them with the SIM in a phone, or try another SIM or modem.',
    );
  }
}

/** Empties one store by the best method that works on it, and remembers what stays behind. */
export class StoreReader {
  /** How many messages no method could read. */
  unreadable = 0;
  /** How many are committed and cannot be deleted. */
  undeletable = 0;
  /** Whether the last drain left nothing that is worth another try. */
  settled = false;
  /** Reading just the announced slot is only a short cut. If the modem fails at it, the store is listed instead. */
  private picksUp = true;
  private isPickingUp = false;
  private methodNumber = 0;
  private failures = 0;
  /** The first method in this series of failures that could read at least some of the messages. */
  private partial?: { methodNumber: number; missing: number };
  private lastListing = new Set<string>();

  constructor(
    readonly name: string,
    private readonly at: AtCommands,
    private readonly drainer: StoreDrainer,
    /** Called for each message when it is first seen. */
    private readonly onArrival: (pdu: string) => void,
  ) {}

  /** A plain listing changes no setting and is one short command, so it is worth making even in an empty store. */
  listsCheaply(format: MessageFormat): boolean {
    return this.methodOf(format) === READING_METHODS[0];
  }

  /** Takes the modem's own count. Returns whether the store may hold something to fetch. */
  counted(used: number): boolean {
    this.unreadable = Math.min(this.unreadable, used);
    return !this.settled || used !== this.unreadable + this.undeletable;
  }

  async pickUp(format: MessageFormat, index: number): Promise<void> {
    if (!this.picksUp) return;
    this.isPickingUp = true;
    const slot = await this.drainer.pickUp(this.storageOf(format), index);
    this.isPickingUp = false;
    if (slot) this.onArrival(slot.pdu);
  }

  /** `used` is the modem's latest count. Resolves with the number of messages found, and whether to drain again. */
  async drain(format: MessageFormat, used?: number): Promise<{ found: number; again: boolean }> {
    this.settled = this.isPickingUp = false;
    const { slots, listed, undeletable, again } = await this.drainer.drain(this.storageOf(format));
    const listing = new Map(slots.map(({ index, pdu }) => [`${index} ${pdu}`, pdu]));
    for (const [key, pdu] of listing) if (!this.lastListing.has(key)) this.onArrival(pdu);
    this.lastListing = new Set(listing.keys());
    this.undeletable = undeletable;

    const missing = Math.max(used ?? 0, listed) - slots.length;
    if (missing > this.unreadable) throw new MessagesMissing(this.name, missing);
    if (used !== undefined) this.unreadable = missing;
    this.settled = slots.length === undeletable;
    this.failures = 0;
    this.partial = undefined;
    return { found: slots.length + this.unreadable, again };
  }

  /**
   * Changes to the next reading method. `retry`: there is one left to try. `partial`: none reads everything, so the
   * first that read anything is kept. `failed`: none works.
   */
  failed(format: MessageFormat, error: unknown): 'retry' | 'partial' | 'failed' {
    const { length } = methodsOf(format);
    this.settled = false;
    if (this.isPickingUp) {
      this.picksUp = this.isPickingUp = false;
      return 'retry';
    }
    if (error instanceof MessagesMissing) this.partial ??= { methodNumber: this.methodNumber, missing: error.count };
    this.methodNumber = (this.methodNumber + 1) % length;
    if (++this.failures < length) {
      const { mode, by } = this.methodOf(format);
      this.at.channel.trace.note(`Trying to read ${this.name} in ${mode === 'pdu' ? 'PDU' : mode} mode, by ${by}`);
      return 'retry';
    }
    const { partial } = this;
    this.failures = 0;
    this.partial = undefined;
    this.methodNumber = partial?.methodNumber ?? 0;
    if (partial) this.unreadable = partial.missing;
    return partial ? 'partial' : 'failed';
  }

  /** Leaves the store alone until its count changes. */
  giveUp(used: number): void {
    this.unreadable = used;
    this.undeletable = 0;
    this.settled = true;
  }

  /** The fault that led to another method may have passed. */
  tryBestMethod(): void {
    if (this.failures === 0) this.methodNumber = 0;
  }

  private methodOf(format: MessageFormat): ReadingMethod {
    const methods = methodsOf(format);
    return methods[this.methodNumber % methods.length] as ReadingMethod;
  }

  private storageOf(format: MessageFormat): StoreCommands {
    return new StoreCommands(this.at, format, this.methodOf(format));
  }
}

function methodsOf(format: MessageFormat): ReadingMethod[] {
  return READING_METHODS.filter(({ mode }) => format.modes.includes(mode));
}
