import { encodeSubmit } from '../../gsm';
import type { Fault } from '../modem/base-modem';
import { AtError } from '../modem/reply';
import { STATUS, type StoredMessage } from '../modem/storage';

const isAnnouncement = (framed: string): boolean => framed.includes('+CMTI:');

/** Stops announcing when a message fills the store, until `+CNMI` is set again. */
export function quietWhenFull(): Fault {
  let quiet = false;
  return {
    start(modem) {
      const watch = ({ store }: StoredMessage): void => {
        quiet ||= modem.storage.isFull(store);
      };
      modem.on('stored', watch);
      return () => modem.off('stored', watch);
    },
    command({ name, form }, next) {
      if (name === '+CNMI' && form === 'set') quiet = false;
      return next();
    },
    unsolicited: (framed) => quiet && isAnnouncement(framed),
  };
}

export const neverAnnounces = (): Fault => ({ unsolicited: isAnnouncement });

export const storesInMe = (): Fault => ({ traits: { receivesInto: 'ME' } });

export const slotsFromZero = (): Fault => ({ traits: { firstIndex: 0 } });

/** Does not delete. It answers with an error, or with OK if `silently` is set. */
export function deleteFails({ times = Infinity, silently = false } = {}): Fault {
  let left = times;
  return {
    command({ name, form }, next) {
      if (name !== '+CMGD' || form !== 'set' || left-- <= 0) return next();
      if (silently) return {};
      throw new AtError('CMS', 320);
    },
  };
}

/** A draft that somebody left on the card. */
export const storedOutgoing = (): Fault => ({
  start({ storage, settings }) {
    for (const { hex } of encodeSubmit({ to: '+447700900998', text: 'An unsent draft' })) {
      storage.put(settings.stores[2], hex, STATUS.unsent);
    }
    return undefined;
  },
});

const HEADER = /^(\+CMG[LR]: (?:\d+,)??)(\d),,(\d+)$/;
const HEADER_STYLES = {
  'length-only': (line: string) => line.replace(HEADER, '$1$3'),
  'empty-fields': (line: string) => line.replace(HEADER, '$1,,$3'),
  'wrong-length': (line: string) =>
    line.replace(
      HEADER,
      (_, start: string, status: string, length: string) => `${start}${status},,${Number(length) + 8}`,
    ),
  padding: (line: string) => (/^[0-9A-F]+$/.test(line) ? line.padEnd(2 * 176, 'F') : line),
};

/** Gives unusual message headers in PDU mode. Without a style, each reply uses the next style. */
export function oddHeaders({ style }: { style?: keyof typeof HEADER_STYLES } = {}): Fault {
  const styles = style ? [HEADER_STYLES[style]] : Object.values(HEADER_STYLES);
  let turn = 0;
  return {
    async command({ name, form }, next, modem) {
      const reply = await next();
      const shows = ['+CMGL', '+CMGR'].includes(name) && form !== 'test' && modem.value('+CMGF') === 0;
      if (!shows || !reply.lines?.length) return reply;
      return { ...reply, lines: reply.lines.map(styles[turn++ % styles.length] ?? String) };
    },
  };
}
