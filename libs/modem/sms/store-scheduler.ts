import { HOUR, MINUTE } from '../../time';
import type { AtCommands } from '../commands';
import { ModemError } from '../errors';
import { REPORT_STORE } from '../setup/choose-stores';
import type { SmsSetup } from '../setup/sms-setup';
import type { StatusTracker, StorageUse } from '../status';
import type { ReceiverQueue } from './receiver-queue';
import { MessagesMissing, StoreReader } from './store-reader';
import type { StoreSelection } from './store-selection';
import { StoreDrainer } from './store-drainer';

const STORE_NAMES = ['SM', 'ME', 'MT', 'SR', 'TA'];
/** Selecting a store can wear the modem's flash, so without a reason the other stores are checked only this often. */
const CHECK_ALL_EVERY_MS = HOUR;
const CHECK_ALL_OFTEN_MS = MINUTE;

/**
 * How a store is to be read. A number is the slot of the only message that is known to wait there. `list` reads the
 * whole store. `check` also compares that with the modem's count. `poll` is a check that may stop at a count of 0.
 */
type ReadRequest = number | 'list' | 'check' | 'poll';
const THOROUGHNESS = ['list', 'poll', 'check'];

export interface StoreSchedulerParts {
  at: AtCommands;
  stores: StoreSelection;
  receiverQueue: ReceiverQueue;
  status: StatusTracker;
  /** Called for each message when it is first seen. */
  onArrival: (store: string, pdu: string) => void;
}

/** Keeps track of which stores of the modem have to be read, and reads them one at a time. */
export class StoreScheduler {
  /** Set once an unannounced message was found in a store whose count `+CPMS?` does not show. */
  checksOtherStoresOften = false;
  private readonly readers = new Map<string, StoreReader>();
  private readonly due = new Map<string, ReadRequest>();
  /** The counts that the modem gave last. */
  private described: StorageUse[] = [];
  private currentReader?: StoreReader;
  private checkedAllAt: Date;

  constructor(
    private readonly parts: StoreSchedulerParts,
    private setup: SmsSetup,
  ) {
    this.checkedAllAt = parts.at.clock.steady.now();
    this.use(setup);
  }

  get main(): string {
    return this.setup.names[0] ?? 'SM';
  }

  get hasWork(): boolean {
    return this.due.size > 0;
  }

  get isAwayFromMain(): boolean {
    return this.setup.names.length > 0 && this.parts.stores.forReading !== this.main;
  }

  /** Whether the main store has no slot left because its messages cannot be deleted or read. */
  get isClogged(): boolean {
    const { settled, unreadable, undeletable } = this.readerOf(this.main);
    const total = this.setup.storage?.total ?? 0;
    return settled && total > 0 && unreadable + undeletable >= total;
  }

  get missing(): MessagesMissing | undefined {
    const reader = [...this.readers.values()].find(({ name, unreadable }) => unreadable > 0 && name !== REPORT_STORE);
    return reader && new MessagesMissing(reader.name, reader.unreadable);
  }

  isWatched(store: string): boolean {
    return store === this.main || this.described.slice(1).some(({ name }) => name === store);
  }

  /** Takes a new set-up. Announcements may have been lost before it, so the unwatched stores are read again. */
  use(setup: SmsSetup): void {
    this.setup = setup;
    for (const name of [this.main, ...setup.names]) {
      const reader = this.readerOf(name);
      if (name !== REPORT_STORE && !this.isWatched(name)) reader.settled = false;
    }
  }

  announce(name: string, index: number | undefined): void {
    const store = STORE_NAMES.includes(name) ? name : this.main;
    this.schedule(store, this.due.has(store) ? 'list' : (index ?? 'list'));
  }

  poll(): void {
    const { clock } = this.parts.at;
    const everyMs = this.checksOtherStoresOften ? CHECK_ALL_OFTEN_MS : CHECK_ALL_EVERY_MS;
    if (clock.steady.since(this.checkedAllAt) >= everyMs) {
      this.checkedAllAt = clock.steady.now();
      for (const reader of this.readers.values()) reader.tryBestMethod();
      return this.checkAll();
    }
    this.schedule(this.main, 'poll');
    for (const { name, settled } of this.readers.values()) if (!settled) this.schedule(name, 'check');
  }

  checkAll(): void {
    for (const name of [this.main, ...this.readers.keys()]) this.schedule(name, 'check');
  }

  /** Reads one store; other jobs can use the modem between rounds. Resolves to whether it read the main store. */
  async round(): Promise<boolean> {
    const [next] = this.due;
    if (!next) return false;
    const [store, request] = next;
    this.due.delete(store);
    const reader = (this.currentReader = this.readerOf(store));
    const { format, names } = this.setup;
    if (names.length > 0 && !(await this.parts.stores.select(store))) return this.cannotSelect(reader, request);
    if (typeof request === 'number') {
      await reader.pickUp(format, request);
      this.schedule(store, 'list');
      return false;
    }
    const used = request === 'list' ? undefined : await this.count(store);
    if (names.length > 0 && this.parts.stores.forReading !== store) return this.selectAgain(reader, request);
    const isIdle = used === 0 && !reader.counted(used);
    if (isIdle && request === 'poll' && !reader.listsCheaply(format)) return false;
    // Listing fails in the main store, so it would fail in this empty one too, perhaps only after a long time-out.
    if (used === 0 && store !== this.main && !this.readerOf(this.main).listsCheaply(format)) {
      reader.giveUp(0);
      return false;
    }

    const { found, again } = await reader.drain(format, used);
    if (again) this.schedule(store, 'list');
    const { status } = this.parts;
    const { storage } = status.current;
    if (storage?.name === store) status.record({ storage: { ...storage, used: found } });
    return store === this.main;
  }

  /** Handles the failure of the last round. Returns true if no method is left to read the main store. */
  failed(error: unknown): boolean {
    const reader = this.currentReader ?? this.readerOf(this.main);
    const used = this.countOf(reader.name);
    const verdict = reader.failed(this.setup.format, error);
    if (reader.name === this.main) {
      if (verdict !== 'failed') this.schedule(reader.name, 'check');
      return verdict === 'failed';
    }
    if (verdict === 'failed') reader.giveUp(used ?? 0);
    else this.schedule(reader.name, 'check');
    return false;
  }

  private schedule(store: string, request: ReadRequest): void {
    const rank = (one: ReadRequest | undefined): number => THOROUGHNESS.indexOf(String(one));
    if (rank(request) >= rank(this.due.get(store))) this.due.set(store, request);
  }

  /** Asks for the counts and returns that of this store. Any other store that holds something is scheduled too. */
  private async count(store: string): Promise<number | undefined> {
    const { at, stores } = this.parts;
    if (this.setup.names.length === 0) return undefined;
    this.described = (await at.unlessIgnored(stores.count())) ?? [];
    for (const [place, { name, used }] of this.described.entries()) {
      const receives = place === 2 || this.setup.names.includes(name);
      if (store === this.main && name !== store && receives && this.readerOf(name).counted(used))
        this.schedule(name, 'check');
    }
    return this.countOf(store);
  }

  private countOf(store: string): number | undefined {
    return this.described.find(({ name }) => name === store)?.used;
  }

  /** The counts show that another store is being read, although this one was selected. */
  private async selectAgain(reader: StoreReader, request: ReadRequest): Promise<boolean> {
    if (!(await this.parts.stores.select(reader.name))) return this.cannotSelect(reader, request);
    this.schedule(reader.name, 'list');
    return false;
  }

  private async cannotSelect(reader: StoreReader, request: ReadRequest): Promise<boolean> {
    if (reader.name === this.main) {
      throw new ModemError('refused', `The modem refuses to select its store ${reader.name}`, 'Try another SIM.');
    }
    reader.giveUp(request === 'check' ? ((await this.count(reader.name)) ?? 0) : reader.unreadable);
    // Some modems announce a message in a store that cannot be selected, and then show it in the main store.
    if (request !== 'check') this.schedule(this.main, 'list');
    return false;
  }

  private readerOf(store: string): StoreReader {
    const known = this.readers.get(store);
    if (known) return known;
    const { at, receiverQueue, status, onArrival } = this.parts;
    const reader = new StoreReader(store, at, new StoreDrainer(receiverQueue, status, at.clock), (pdu) =>
      onArrival(store, pdu),
    );
    this.readers.set(store, reader);
    return reader;
  }
}
