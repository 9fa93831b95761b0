import { SECOND } from '../../time';
import { fieldsOf, integerOf, isHex } from '../at/lines';
import type { AtRecord, AtReply } from '../at/reply';
import { type AtCommands, failedWith, refusal } from '../commands';
import { ModemError, SettingsLost } from '../errors';
import type { MessageFormat, SmsMode } from './message-format';
import { readStores } from './store-selection';
import { pduFromText, pduFromTextListing } from './text-mode';

export interface Slot {
  index: number;
  pdu: string;
  unread?: boolean;
  /** The listing does not show the message whole, so it has to be read by itself. */
  incomplete: boolean;
}

/** A way to find the messages in a store. */
export interface ReadingMethod {
  mode: SmsMode;
  by: 'listing' | 'index' | 'listing alone';
}

/** The best first. A listing in text mode lacks the coding of a message, so `listing` reads each one as well. */
export const READING_METHODS: readonly ReadingMethod[] = [
  { mode: 'pdu', by: 'listing' },
  { mode: 'pdu', by: 'index' },
  { mode: 'text', by: 'listing' },
  { mode: 'text', by: 'index' },
  { mode: 'text', by: 'listing alone' },
];

const timeoutMs = 20 * SECOND;
const EMPTY = ['CMS 321', 'CME 21', 'CME 22', 'CMS 22'];
/** Not allowed, not supported, or a fault of the SIM or memory. Some makers use other errors for an empty slot. */
const UNREADABLE = ['CMS 302', 'CMS 303', 'CMS 310', 'CMS 311', 'CMS 313', 'CMS 320', 'CME 3', 'CME 4', 'CME 23'];
const TEXT_HEADER = /"(REC|STO) /;
/** For a modem that does not say how many slots it has. */
const USUAL_SLOTS = 50;
const MOST_SLOTS = 1000;

/** The commands that read and delete in the selected store, by one method. */
export class StoreCommands {
  constructor(
    private readonly at: AtCommands,
    private readonly format: MessageFormat,
    private readonly method: ReadingMethod,
  ) {}

  /** Calls `onSlot` for each message as it arrives, without waiting for the end of the listing. */
  list(onSlot: (slot: Slot) => void): Promise<void> {
    return this.inMode((ucs2) => (this.method.by === 'index' ? this.scan(onSlot, ucs2) : this.askList(onSlot, ucs2)));
  }

  /** Nothing if the slot is empty or the modem will not show it. */
  async read(index: number): Promise<Slot | undefined> {
    if (this.method.by === 'listing alone') return undefined;
    return this.inMode(async (ucs2) => (await this.askSlot(index, ucs2)).slot);
  }

  /** Several indexes go on one command line. If that is refused, any of them may be gone. */
  async delete(indexes: number[], withFlag: boolean): Promise<Error | undefined> {
    const command = `AT${indexes.map((index) => `+CMGD=${index}${withFlag ? ',0' : ''}`).join(';')}`;
    // Not repeated when the SIM is busy: a slot that the line did free may hold a new message by then.
    const reply = await this.at.channel.ask(command, { timeoutMs: timeoutMs + indexes.length * SECOND });
    return reply.ok ? undefined : refusal(command, reply);
  }

  private async askList(onSlot: (slot: Slot) => void, ucs2: boolean): Promise<void> {
    const { mode, by } = this.method;
    const command = mode === 'pdu' ? 'AT+CMGL=4' : 'AT+CMGL="ALL"';
    const onRecord = (record: AtRecord): void => {
      const [first, state] = fieldsOf(record.header);
      const index = integerOf(first);
      if (index === undefined) return;
      const slot = { index, unread: isUnread(state) };
      if (by === 'listing alone') return onSlot({ ...slot, pdu: pduFromTextListing(record, ucs2), incomplete: false });
      const pdu = mode === 'text' || TEXT_HEADER.test(record.header) ? '' : record.body;
      onSlot({ ...slot, pdu, incomplete: pdu === '' || !isWhole(record) });
    };
    const reply = await this.ask(command, ucs2, onRecord);
    if (!reply.ok && !failedWith(reply, ...EMPTY)) throw refusal(command, reply);
  }

  /** Reads slot after slot, until it has as many messages as the modem counts. Some modems begin at 0. */
  private async scan(onSlot: (slot: Slot) => void, ucs2: boolean): Promise<void> {
    const [store] = await readStores(this.at);
    const slots = Math.min(store?.total || USUAL_SLOTS, MOST_SLOTS);
    // In an empty store, one slot shows whether reading works at all.
    let last = store?.used === 0 ? 1 : slots;
    let found = 0;
    let failure: Error | undefined;
    for (let index = 0; index <= last && (!store?.used || found < store.used); index += 1) {
      const { reply, slot } = await this.askSlot(index, ucs2);
      if (slot) onSlot(slot);
      found += slot ? 1 : 0;
      // The count was wrong or is out of date, so there may be more.
      if (slot && store?.used === 0) last = slots;
      if (index > 0 && failedWith(reply, ...UNREADABLE)) failure ??= refusal('AT+CMGR', reply);
    }
    if (found > 0) return;
    if (failure) throw failure;
    if (store?.used) throw new ModemError('refused', 'The modem shows no message that it counts', 'Try another SIM.');
  }

  private async askSlot(index: number, ucs2: boolean): Promise<{ reply: AtReply; slot?: Slot }> {
    const reply = await this.ask(`AT+CMGR=${index}`, ucs2);
    const record = reply.ok ? reply.records[0] : undefined;
    if (!record) return { reply };
    const isText = TEXT_HEADER.test(record.header);
    const fields = fieldsOf(record.header);
    const slot = { index, unread: isUnread(fields[0]) };
    if (this.method.mode === 'text') {
      if (record.body && !isText) throw new SettingsLost('The modem has left text mode');
      return isText ? { reply, slot: { ...slot, pdu: pduFromText(record, ucs2), incomplete: false } } : { reply };
    }
    if (isText) throw new SettingsLost('The modem has left PDU mode');
    // Some modems show an empty slot as a header with the length 0. What follows that is a stray line.
    if (record.body === '' || (fields.at(-1) === '0' && !isWhole(record))) return { reply };
    return { reply, slot: { ...slot, pdu: record.body, incomplete: !isWhole(record) } };
  }

  private async ask(command: string, ucs2: boolean, onRecord?: (record: AtRecord) => void): Promise<AtReply> {
    const reply = await this.at.ask(command, { timeoutMs, onRecord });
    // A body in plain text can look like the end of the reply, so more lines may still come.
    if (this.method.mode === 'text' && !ucs2 && reply.records.length > 0) this.at.channel.markOutOfSync();
    return reply;
  }

  private async inMode<T>(work: (ucs2: boolean) => Promise<T>): Promise<T> {
    if (this.method.mode === 'text') return this.format.inTextMode(work);
    await this.format.ensurePduMode();
    return work(false);
  }
}

const isUnread = (state: string | undefined): boolean => state === '0' || state === 'REC UNREAD';

/** A line that lost bytes on the wire is shorter than its header says. */
function isWhole({ header, body }: AtRecord): boolean {
  if (!isHex(body) || body.length % 2 !== 0) return false;
  return body.length / 2 - 1 - parseInt(body.slice(0, 2), 16) >= (integerOf(fieldsOf(header).at(-1)) ?? 0);
}
