import type { AtCommands } from '../commands';
import type { StoreSelection } from '../sms/store-selection';
import type { StorageUse } from '../status';
import type { Workarounds } from './workarounds';

export const REPORT_STORE = 'SR';
// The SIM comes first, since its messages survive a power cut and a change of modem. MT is SM and ME together.
const MESSAGE_STORES = ['SM', 'ME', 'MT'];

export interface StoreChoice {
  /** Every store that can hold incoming messages, the main one first. Empty if the modem has no `+CPMS`. */
  names: string[];
  /** The main one. */
  storage: StorageUse | null;
}

export interface StoreChoosing {
  stores: StoreSelection;
  workarounds: Workarounds;
  /** The driver must not change the store that the modem receives into, nor touch the other store. */
  keepsStore: boolean;
}

const hasRoom = (stores: StorageUse[]): boolean => stores.every(({ total }) => total > 0);

export async function chooseStores(at: AtCommands, choosing: StoreChoosing): Promise<StoreChoice> {
  const { stores, workarounds, keepsStore } = choosing;
  stores.forget();
  const [offered = []] = (await at.ask('AT+CPMS=?')).fields('+CPMS').map((list) => list.split(/ *, */));
  const [storage = null] = await chooseMainStore(offered, choosing);
  if (!storage) return { names: [], storage };
  if (storage.total > 0) workarounds.mainStore = storage.name;
  if (offered.includes(REPORT_STORE)) workarounds.reportStoreWorks ??= await tryReportStore(stores);
  const others = keepsStore ? [] : otherMessageStores(storage.name, offered);
  return { names: [storage.name, ...others, ...offered.filter((name) => name === REPORT_STORE)], storage };
}

function otherMessageStores(main: string, offered: string[]): string[] {
  return main === 'MT' ? [] : ['SM', 'ME'].filter((name) => name !== main && offered.includes(name));
}

/** Resolves with the stores that are then selected. */
async function chooseMainStore(offered: string[], choosing: StoreChoosing): Promise<StorageUse[]> {
  const { stores, workarounds, keepsStore } = choosing;
  const { badStores, mainStore } = workarounds;
  const before = await stores.describe();
  const receiving = (before[2] ?? before[0])?.name;
  if (receiving && receiving === mainStore && !badStores.has(receiving) && (await stores.select(receiving))) {
    const selected = await stores.describe();
    if (hasRoom(selected)) return selected;
  }

  // On Siemens modems, leaving MT fills the modem's own store with dummy messages.
  const kept = receiving && (receiving === 'MT' || keepsStore) ? [receiving] : [];
  // A store that the modem does not list may still work.
  const candidates = new Set([...kept, ...MESSAGE_STORES.filter((name) => offered.includes(name)), ...MESSAGE_STORES]);
  const names = [...candidates].sort((a, b) => Number(badStores.has(a)) - Number(badStores.has(b)));
  let firstAccepted: string[] | undefined;
  for (const choice of choicesOf(names, keepsStore ? [] : offered)) {
    if (!(await stores.choose(choice))) continue;
    const selected = await stores.describe();
    if (hasRoom(selected)) return selected;
    firstAccepted ??= choice;
  }
  if (firstAccepted) await stores.choose(firstAccepted);
  return stores.describe();
}

/**
 * The driver never writes a message to a store, so it names the other store as the one for writing. `+CPMS?` then shows
 * that store's count too, and it can be watched without being selected again and again.
 */
function choicesOf(names: string[], offered: string[]): string[][] {
  const full = names.flatMap((name) =>
    [...otherMessageStores(name, offered), name].map((watched) => [name, watched, name]),
  );
  return [...full, ...names.map((name) => [name, name]), ...names.map((name) => [name])];
}

async function tryReportStore(stores: StoreSelection): Promise<boolean> {
  return (await stores.select(REPORT_STORE)) && hasRoom((await stores.count()).slice(0, 1));
}
