import { type Clock, SECOND } from '../../time';
import type { StatusBoard } from '../status';
import { GroupCommit } from './group-commit';
import type { Handover } from './handover';
import type { Slot, Storage } from './storage';

/** A message that is committed and has not yet been seen to be gone. */
interface Stored {
  pdu: string;
  deletes: number;
  chained: boolean;
}

// Ten fit the 128-character command line of old modems.
const CHAIN_LENGTH = 10;
const QUICK_DELETES = 3;
/** After a commit that took longer, the slots are listed again before any is deleted. */
const STALE_AFTER_MS = 2 * SECOND;

/** Empties one store: read, commit, delete by index, and look again. It needs the modem to itself. */
export class Sweeper {
  private readonly stored = new Map<number, Stored>();
  private chains = true;

  constructor(
    private readonly storage: Storage,
    private readonly handover: Handover,
    private readonly status: StatusBoard,
    private readonly clock: Clock,
  ) {}

  /** Takes one announced message. A sweep has to follow. */
  async pickUp(index: number): Promise<void> {
    if (this.stored.size > 0) return;
    const slot = await this.storage.read(index);
    // A damaged line is left for the sweep, which reads it again.
    if (!slot || slot.doubtful) return;
    const commit = new GroupCommit(this.handover, this.clock);
    commit.add(slot);
    await this.deleteCommitted(commit);
  }

  /** Resolves with how many messages it found, and whether another sweep should follow at once. */
  async sweep(): Promise<{ found: number; again: boolean }> {
    const commit = new GroupCommit(this.handover, this.clock);
    const familiar = new Set([...this.stored.values()].map(({ pdu }) => pdu));
    const heldBack: Slot[] = [];
    const listed = new Set<number>();
    await this.storage.list((slot) => {
      if (listed.has(slot.index)) return;
      listed.add(slot.index);
      if (slot.doubtful || familiar.has(slot.pdu)) heldBack.push(slot);
      else commit.add(slot);
    });

    const { survivors, fresh } = await this.reconcile(heldBack);
    for (const slot of fresh) commit.add(slot);
    for (const { index } of survivors) await this.delete([index]);
    const committed = await this.deleteCommitted(commit);
    const hopeful = survivors.some(({ index }) => (this.stored.get(index)?.deletes ?? 0) < QUICK_DELETES);
    // A modem that shows the same message as new for ever must not keep this going.
    return { found: listed.size, again: hopeful || committed.some(({ pdu }) => !familiar.has(pdu)) };
  }

  /** Tells messages that outlived their delete from new ones, and reports those that are gone. */
  private async reconcile(slots: Slot[]): Promise<{ survivors: Slot[]; fresh: Slot[] }> {
    const survivors: Slot[] = [];
    const fresh: Slot[] = [];
    const present = new Set<number>();
    for (const slot of slots) {
      const pdu = slot.doubtful ? await this.readAgain(slot) : slot.pdu;
      const before = this.stored.get(slot.index);
      // Reading marks a message as read, so an unread one in a slot that we emptied is new, however alike.
      const survived = before !== undefined && before.pdu === pdu && !(slot.unread && before.deletes > 0);
      if (survived || pdu === undefined) present.add(slot.index);
      if (pdu !== undefined) (survived ? survivors : fresh).push({ ...slot, pdu });
      if (survived && before.chained) this.chains = false;
      if (survived && before.deletes > 0) this.status.count('deleteFailures');
    }
    const gone = [...this.stored].filter(([index]) => !present.has(index));
    for (const [index] of gone) this.stored.delete(index);
    this.handover.deleted(gone.map(([, { pdu }]) => pdu));
    return { survivors, fresh };
  }

  /** If the second reading is no better, the listing's has to do. */
  private async readAgain(listed: Slot): Promise<string | undefined> {
    const read = await this.storage.read(listed.index);
    return read && (!read.doubtful || read.pdu.length >= listed.pdu.length) ? read.pdu : listed.pdu || undefined;
  }

  private async deleteCommitted(commit: GroupCommit): Promise<Slot[]> {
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
      while (indexes.length > 0) await this.delete(indexes.splice(0, this.chains ? CHAIN_LENGTH : 1));
    }
  }

  /** An index is deleted once for each time that it was read; the next listing shows what came of it. */
  private async delete(indexes: number[]): Promise<void> {
    for (const entry of indexes.flatMap((index) => this.stored.get(index) ?? [])) {
      entry.deletes += 1;
      entry.chained = indexes.length > 1;
    }
    const error = await this.storage.delete(indexes);
    if (error && indexes.length > 1) this.chains = false;
    else if (error) this.status.recordError(error);
  }
}
