import { SECOND } from '../../time';
import { integerOf } from '../at/lines';
import type { AtCommands } from '../commands';
import type { StorageUse } from '../status';

// A Siemens TC35i takes up to 35 s to change the store that it receives into.
const CHOICE_TIMEOUT_MS = 40 * SECOND;

/** The stores for reading, for writing and for receiving (TS 27.005 §3.2.2), as far as the modem describes them. */
export async function readStores(at: AtCommands): Promise<StorageUse[]> {
  return storesIn((await at.ask('AT+CPMS?')).fields('+CPMS'));
}

function storesIn(fields: string[]): StorageUse[] {
  const stores: StorageUse[] = [];
  while (stores.length < 3) {
    const [name, ...numbers] = fields.splice(0, 3);
    const [used, total] = numbers.map(integerOf);
    if (!name || used === undefined || total === undefined) break;
    stores.push({ name, used, total });
  }
  return stores;
}

/** Knows which stores are selected. Some modems write each `+CPMS=` to their flash, so it is sent only for a change. */
export class StoreSelection {
  /** Empty if the modem does not say. */
  private selected: string[] = [];
  /** How many stores the last accepted command named. Some modems want all three, and some take only one. */
  private form = 1;
  /** What the answer to that command said, for a modem that does not answer `+CPMS?`. */
  private chosen: StorageUse[] = [];

  constructor(private readonly at: AtCommands) {}

  get forReading(): string | undefined {
    return this.selected[0];
  }

  forget(): void {
    this.selected = [];
    this.chosen = [];
  }

  /** Asks the modem which stores are selected, and keeps its answer: some modems use a second name for a store. */
  async describe(): Promise<StorageUse[]> {
    const stores = await readStores(this.at);
    if (stores.length === 0) return this.chosen;
    this.selected = stores.map(({ name }) => name);
    return stores;
  }

  /** The counts of the selected stores. If the modem names another store for reading, that has to be selected anew. */
  async count(): Promise<StorageUse[]> {
    const stores = await readStores(this.at);
    if (stores[0] && stores[0].name !== this.forReading) this.selected[0] = '';
    return stores;
  }

  /** Selects one, two or three stores. Resolves to false if the modem refuses. */
  async choose(names: string[]): Promise<boolean> {
    if (names.every((name, place) => name === this.selected[place])) return true;
    const [, ...others] = this.selected;
    // After a refusal or a time-out it is not known which store is being read.
    this.selected = ['', ...others];
    const command = `AT+CPMS=${names.map((name) => `"${name}"`).join()}`;
    const reply = await this.at.ask(command, { timeoutMs: CHOICE_TIMEOUT_MS });
    if (!reply.ok) return false;
    const counts = reply.fields('+CPMS');
    this.chosen = storesIn(names.flatMap((name) => [name, ...counts.splice(0, 2)]));
    this.selected = [...names, ...this.selected.slice(names.length)];
    this.form = names.length;
    return true;
  }

  /** Changes only the store for reading and deleting. Resolves to false if the modem does not let it be read. */
  async select(name: string): Promise<boolean> {
    const names = [name, ...this.selected.slice(1)];
    for (const form of new Set([this.form, 1, 3, 2])) {
      if (form <= names.length && (await this.choose(names.slice(0, form)))) return true;
    }
    // A modem that lets no store be selected still reads the one that it is on.
    await this.describe();
    return this.forReading === name;
  }
}
