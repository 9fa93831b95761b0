import type { SmsMode } from '../sms/message-format';

/** What the driver has learnt about a modem's faults. It is kept for one connection, also through new set-ups. */
export class Workarounds {
  /** The store that set-up chose for incoming messages. */
  mainStore?: string;
  /** Stores that lose messages, cannot be read or cannot be emptied. They are chosen last. */
  readonly badStores = new Set<string>();
  /** Whether delivery reports can be fetched from the store `SR`. */
  reportStoreWorks?: boolean;
  /** What the next set-up does about announcements: leave them as they are, set them again, or try another way. */
  announcements: 'keep' | 'repeat' | 'change' = 'repeat';
  /** How many `+CNMI` modes have been given up because the modem announced nothing in them. */
  modesGivenUp = 0;
  /** The port that announcements are sent to, on a modem that cannot send them to all. */
  port?: string;
  /** The mode in which the last message left. */
  sendingMode?: SmsMode;
}
