import { type Clock, SECOND } from '../../time';
import type { StatusTracker } from '../status';
import { GroupCommit } from './group-commit';
import type { ReceiverQueue } from './receiver-queue';
import type { Slot, StoreCommands } from './store-commands';

/** A message that is committed and has not yet been seen to be gone. */
interface Stored {
  pdu: string;
  deletes: number;
  chained: boolean;
}

export interface DrainResult {
  /** The messages that could be read. */
  slots: Slot[];
  /** How many slots the modem named, readable or not. */
  listed: number;
  /** How many committed messages are still there after several deletes. */
  undeletable: number;
  /** Whether the store should be drained again at once. */
  again: boolean;
}

// Ten fit the 128-character command line of old modems.
const CHAIN_LENGTH = 10;
const QUICK_DELETES = 3;
/** If a commit takes longer, the slots may have changed, so they are listed again before any is deleted. */
const STALE_AFTER_MS = 2 * SECOND;

/** Empties one store: read, commit, delete by index, and look again. It needs the modem to itself. */
export class StoreDrainer {
  private readonly stored = new Map<number, Stored>();
  private chains = true;
  /** Whether a delete states the flag 0, which means the same as none: this one message (TS 27.005 §3.5.4). */
  private withFlag = false;

  constructor(
    private readonly receiverQueue: ReceiverQueue,
    private readonly status: StatusTracker,
    private readonly clock: Clock,
  ) {}

  /** Reads, commits and deletes one announced message. Call `drain` afterwards, to see that it is gone. */
  async pickUp(storage: StoreCommands, index: number): Promise<Slot | undefined> {
    if (this.stored.size > 0) return undefined;
    const slot = await storage.read(index);
    // A damaged line is left for `drain`, which reads it again.
    if (!slot || slot.incomplete) return undefined;
    const commit = new GroupCommit(this.receiverQueue, this.clock);
    commit.add(slot);
    await this.deleteCommitted(storage, commit);
    return slot;
  }

  async drain(storage: StoreCommands): Promise<DrainResult> {
    const commit = new GroupCommit(this.receiverQueue, this.clock);
    const known = new Set([...this.stored.values()].map(({ pdu }) => pdu));
    const slots: Slot[] = [];
    const heldBack: Slot[] = [];
    const listed = new Set<number>();
    await storage.list((slot) => {
      if (listed.has(slot.index)) return;
      listed.add(slot.index);
      if (slot.incomplete || known.has(slot.pdu)) heldBack.push(slot);
      else {
        slots.push(slot);
        commit.add(slot);
      }
    });

    const { survivors, fresh } = await this.reconcile(storage, heldBack);
    slots.push(...survivors, ...fresh);
    for (const slot of fresh) commit.add(slot);
    for (const { index } of survivors) await this.delete(storage, [index]);
    const committed = await this.deleteCommitted(storage, commit);
    const worthRetrying = survivors.some(({ index }) => (this.stored.get(index)?.deletes ?? 0) < QUICK_DELETES);
    // A modem that shows the same message as new for ever must not keep this going.
    const again = worthRetrying || committed.some(({ pdu }) => !known.has(pdu));
    return { slots, listed: listed.size, undeletable: worthRetrying ? 0 : survivors.length, again };
  }

  /** Separates new messages from those that a delete failed to remove, and reports those that are gone. */
  private async reconcile(storage: StoreCommands, slots: Slot[]): Promise<{ survivors: Slot[]; fresh: Slot[] }> {
    const survivors: Slot[] = [];
    const fresh: Slot[] = [];
    const present = new Set<number>();
    for (const slot of slots) {
      const pdu = slot.incomplete ? await this.readAgain(storage, slot) : slot.pdu;
      const before = this.stored.get(slot.index);
      // Reading marks a message as read. So an unread one in a slot that we emptied is new, even with the same bytes.
      const survived = before !== undefined && before.pdu === pdu && !(slot.unread && before.deletes > 0);
      if (survived || pdu === undefined) present.add(slot.index);
      if (pdu !== undefined) (survived ? survivors : fresh).push({ ...slot, pdu });
      if (survived && before.chained) this.chains = false;
      if (survived && before.deletes > 0) this.status.count('deleteFailures');
    }
    const gone = [...this.stored].filter(([index]) => !present.has(index));
    for (const [index] of gone) this.stored.delete(index);
    this.receiverQueue.deleted(gone.map(([, { pdu }]) => pdu));
    return { survivors, fresh };
  }

  /** Reads a damaged slot again. If the result is no better, the PDU from the listing is used. */
  private async readAgain(storage: StoreCommands, listed: Slot): Promise<string | undefined> {
    const read = await storage.read(listed.index);
    return read && (!read.incomplete || read.pdu.length >= listed.pdu.length) ? read.pdu : listed.pdu || undefined;
  }

  private async deleteCommitted(storage: StoreCommands, commit: GroupCommit): Promise<Slot[]> {
    const all: Slot[] = [];
    let waitedMs = 0;
    for (;;) {
      const asked = this.clock.steady.now();
      const slots = await commit.take();
      if (slots.length === 0) return all;
      waitedMs += this.clock.steady.since(asked);
      all.push(...slots);
      for (const { index, pdu } of slots) this.stored.set(index, { pdu, deletes: 0, chained: false });
      const indexes = waitedMs > STALE_AFTER_MS ? [] : slots.map(({ index }) => index);
      while (indexes.length > 0) await this.delete(storage, indexes.splice(0, this.chains ? CHAIN_LENGTH : 1));
    }
  }

  /** A slot is deleted only once after each read, since it may then get a new message. The next listing checks it. */
  private async delete(storage: StoreCommands, indexes: number[]): Promise<void> {
    for (const entry of indexes.flatMap((index) => this.stored.get(index) ?? [])) {
      entry.deletes += 1;
      entry.chained = indexes.length > 1;
    }
    const error = await storage.delete(indexes, this.withFlag);
    if (error && indexes.length > 1) this.chains = false;
    else if (error) {
      this.withFlag = !this.withFlag;
      this.status.recordError(error);
    }
  }
}
