import type { BaseModem } from '../base-modem';
import { presentStored } from '../presentation';
import { AtError, type CommandReply } from '../reply';
import type { StoreName } from '../settings';
import { STATUS, STATUS_NAMES, type StoredMessage } from '../storage';
import { type Handler, type Handlers, needingSim, quietly, wholeNumber } from './handler';

// The statuses that each <delflag> of +CMGD removes (TS 27.005 §3.5.4).
const DELETED_BY_FLAG = [[], [1], [1, 3], [1, 2, 3], [0, 1, 2, 3]];

const selected = ({ storage, settings }: BaseModem): StoredMessage[] => storage.list(settings.stores[0]);

function usage({ settings, storage }: BaseModem, named: boolean): string {
  const describe = (store: StoreName): string =>
    `${named ? `"${store}",` : ''}${storage.list(store).length},${storage.slotsOf(store)}`;
  return `+CPMS: ${settings.stores.map(describe).join(',')}`;
}

function slot(modem: BaseModem, value: string | undefined): StoredMessage[] {
  const index = wholeNumber(value);
  const found = selected(modem).filter((message) => message.index === index);
  const { firstIndex } = modem.traits;
  const exists = index >= firstIndex && index < firstIndex + modem.storage.capacity;
  if (!exists && found.length === 0) throw new AtError('CMS', 321);
  return found;
}

function show(modem: BaseModem, command: '+CMGL' | '+CMGR', messages: StoredMessage[]): CommandReply {
  const lines = messages.flatMap((message) => presentStored(modem, command, message));
  for (const message of messages) if (message.status === STATUS.unread) message.status = STATUS.read;
  return { lines };
}

function list(modem: BaseModem, [value]: string[]): CommandReply {
  const names = modem.value('+CMGF') === 0 ? ['0', '1', '2', '3', '4'] : [...STATUS_NAMES, 'ALL'];
  const wanted = value ? names.indexOf(value) : STATUS.unread;
  if (wanted < 0) throw new AtError('CMS', 302);
  const messages = selected(modem).filter(({ status }) => wanted === STATUS.all || status === wanted);
  return show(modem, '+CMGL', messages);
}

const preferredStorage: Handler = {
  test: ({ traits }) => `+CPMS: ${traits.stores.map((names) => `("${names.join('","')}")`).join(',')}`,
  read: (modem) => usage(modem, true),
  set: (modem, values) => {
    const [reading, writing, receiving] = modem.settings.stores;
    const choose = (position: number, current: StoreName): StoreName => {
      const store = values[position]
        ? modem.traits.stores[position]?.find((name) => name === values[position])
        : current;
      if (!store) throw new AtError('CMS', 302);
      return store;
    };
    modem.settings.stores = [choose(0, reading), choose(1, writing), choose(2, receiving)];
    const answer = usage(modem, false);
    modem.network.offerAgain(modem.number);
    return answer;
  },
};

/** TS 27.005 §3.2.2, §3.4 and §3.5.4. */
export const storageCommands: Handlers = needingSim({
  '+CPMS': preferredStorage,
  '+CMGL': {
    test: (modem) => (modem.value('+CMGF') === 0 ? '+CMGL: (0-4)' : `+CMGL: ("${STATUS_NAMES.join('","')}","ALL")`),
    run: list,
    set: list,
  },
  '+CMGR': {
    test: () => undefined,
    set: (modem, [index]) => {
      const found = slot(modem, index);
      if (found.length === 0) throw new AtError('CMS', 321);
      return show(modem, '+CMGR', found);
    },
  },
  '+CMGD': {
    test: (modem) =>
      `+CMGD: (${selected(modem)
        .map(({ index }) => index)
        .join(',')}),(0-4)`,
    set: quietly((modem, [index, flag]) => {
      const statuses = DELETED_BY_FLAG[wholeNumber(flag || '0')];
      if (!statuses) throw new AtError('CMS', 302);
      const byStatus = selected(modem).filter(({ status }) => statuses.includes(status));
      modem.storage.delete(statuses.length === 0 ? slot(modem, index) : byStatus);
    }),
  },
  '+CNMA': { run: () => undefined },
});
