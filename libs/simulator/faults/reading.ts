import { SECOND } from '../../time';
import type { Fault } from '../modem/base-modem';
import { AtError } from '../modem/reply';
import type { StoreName } from '../modem/settings';
import { STATUS } from '../modem/storage';

/** `+CPMS` must name exactly this many stores. A Huawei E3372-325 wants 3. */
export const storeCount = ({ count = 3 } = {}): Fault => ({
  command({ name, form, values }, next) {
    if (name === '+CPMS' && form === 'set' && values.length !== count) throw new AtError();
    return next();
  },
});

/** The store is offered, and has no slots. A report that it cannot keep is announced all the same. */
export const storeWithoutRoom = ({ store }: { store: StoreName } = { store: 'SM' }): Fault => ({
  traits: { storeWithoutRoom: store },
});

/** It takes PDU mode, and then refuses these commands in it. Without a code, it answers OK and shows nothing. */
export function failsInPduMode({
  commands = ['+CMGL'],
  code = 303,
}: { commands?: string[]; code?: number | null } = {}): Fault {
  return {
    command({ name, form }, next, modem) {
      if (!commands.includes(name) || form === 'test' || modem.value('+CMGF') !== 0) return next();
      if (code === null) return {};
      throw new AtError('CMS', code);
    },
  };
}

/** It says OK to PDU mode, and stays in text mode. */
export const staysInTextMode = (): Fault => ({
  command: (command, next) => (command.name === '+CMGF' && command.values[0] === '0' ? {} : next()),
});

/** It lists and reads nothing in these stores. */
export function unreadableStores({ stores = ['SM', 'ME'] as StoreName[] } = {}): Fault {
  return {
    command({ name }, next, { settings }) {
      if (['+CMGL', '+CMGR'].includes(name) && stores.includes(settings.stores[0])) throw new AtError('CMS', 320);
      return next();
    },
  };
}

/** What is put into this store is announced, and is gone. */
export function losesAnnounced({ store }: { store: StoreName } = { store: 'SM' }): Fault {
  return {
    unsolicited(framed, { storage }) {
      if (framed.includes(`I: "${store}"`)) for (const message of storage.list(store)) storage.overwrite(message);
      return false;
    },
  };
}

/** A message is announced before it can be read. */
export const announcesEarly = ({ ms = SECOND } = {}): Fault => ({
  unsolicited(framed, { storage, clock }) {
    const message = framed.includes('+CMTI') && storage.messages.at(-1);
    if (!message) return false;
    storage.overwrite(message);
    clock.after(ms, () => storage.put(message.store, message.pdu));
    return false;
  },
});

const DUMMY = '0001000081000000';

/** A Siemens TC35i. Here `MT` is a store by itself; on the real one it is the other two together. */
export function siemensStores(): Fault {
  return {
    traits: {
      identity: { manufacturer: 'SIEMENS', model: 'TC35i' },
      stores: [
        ['MT', 'SM', 'ME'],
        ['MT', 'SM', 'ME'],
        ['MT', 'SM'],
      ],
    },
    start: ({ settings }) => void (settings.stores = ['MT', 'MT', 'MT']),
    async command({ name, values }, next, modem) {
      if (name === '+CPMS' && values[2] === 'SM' && modem.settings.stores[2] === 'MT') {
        while (modem.storage.put('ME', DUMMY, STATUS.unsent));
        await modem.pause(35 * SECOND);
      }
      return next();
    },
  };
}
