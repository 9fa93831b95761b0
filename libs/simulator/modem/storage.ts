import type { StoreName } from './settings';
import type { Traits } from './traits';

/** By the `<stat>` of TS 27.005 §3.1. */
export const STATUS_NAMES = ['REC UNREAD', 'REC READ', 'STO UNSENT', 'STO SENT'];
export const STATUS = { unread: 0, read: 1, unsent: 2, sent: 3, all: 4 };

export interface StoredMessage {
  store: StoreName;
  index: number;
  status: number;
  pdu: string;
}

/** What the storage needs of its modem. */
interface StorageModem {
  number: string;
  traits: Traits;
  network: { offerAgain(number: string): void };
  emit(event: 'stored' | 'deleted', message: StoredMessage): unknown;
}

export class MessageStorage {
  /** What all stores hold now. */
  messages: StoredMessage[] = [];

  constructor(
    private readonly modem: StorageModem,
    readonly capacity: number,
  ) {}

  list(store: StoreName): StoredMessage[] {
    return this.messages.filter((message) => message.store === store).sort((a, b) => a.index - b.index);
  }

  slotsOf(store: StoreName): number {
    return store === this.modem.traits.storeWithoutRoom ? 0 : this.capacity;
  }

  isFull(store: StoreName): boolean {
    return this.list(store).length >= this.slotsOf(store);
  }

  /** Into the lowest free slot, without announcing it. Undefined when the store is full. */
  put(store: StoreName, pdu: string, status = STATUS.unread): StoredMessage | undefined {
    const taken = new Set(this.list(store).map(({ index }) => index));
    if (taken.size >= this.slotsOf(store)) return undefined;
    let index = this.modem.traits.firstIndex;
    while (taken.has(index)) index++;
    const message = { store, index, status, pdu };
    this.messages.push(message);
    this.modem.emit('stored', message);
    return message;
  }

  /** Loses a message without anyone having deleted it. */
  overwrite(lost: StoredMessage): void {
    this.messages = this.messages.filter((message) => message !== lost);
  }

  delete(messages: StoredMessage[]): void {
    this.messages = this.messages.filter((message) => !messages.includes(message));
    for (const message of messages) this.modem.emit('deleted', message);
    this.modem.network.offerAgain(this.modem.number);
  }
}
