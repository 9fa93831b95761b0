import type { Clock } from '../../time';
import { COMMIT_TIMEOUT_MS, type ReceiverQueue } from './receiver-queue';
import type { Slot } from './store-commands';

/** Commits messages while more are being read: what arrives during one commit forms the next batch. */
export class GroupCommit {
  private readonly waiting: Slot[] = [];
  private readonly committed: Slot[] = [];
  private running?: Promise<void>;
  private failingSince?: Date;

  constructor(
    private readonly receiverQueue: ReceiverQueue,
    private readonly clock: Clock,
  ) {}

  add(slot: Slot): void {
    this.waiting.push(slot);
    this.running ??= this.commitNext();
  }

  /** The slots committed since the last call. Waits if there are none yet; empty when no more will come. */
  async take(): Promise<Slot[]> {
    while (this.committed.length === 0 && this.running) await this.running;
    return this.committed.splice(0);
  }

  private async commitNext(): Promise<void> {
    // Lets the rest of the same chunk of bytes join this batch.
    await Promise.resolve();
    const batch = this.waiting.splice(0);
    if (!(await this.commit(batch)) && batch.length > 1) {
      // One message that the receiver cannot take must not keep the others in the modem.
      for (const slot of batch) await this.commit([slot]);
    }
    this.running = this.waiting.length > 0 ? this.commitNext() : undefined;
  }

  private async commit(slots: Slot[]): Promise<boolean> {
    const started = this.clock.steady.now();
    if (this.failingSince && this.clock.steady.since(this.failingSince) >= COMMIT_TIMEOUT_MS / 3) return false;
    const stored = await this.receiverQueue.store(slots.map((slot) => slot.pdu));
    if (stored) this.committed.push(...slots);
    this.failingSince = stored ? undefined : (this.failingSince ?? started);
    return stored;
  }
}
