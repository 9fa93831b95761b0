import type { LineFormat, Link, LinkOptions } from '../link';
import type { Clock } from '../time';
import type { ModemKind } from './presets/presets';

export interface ModemSettings extends LineFormat {
  /** A device path or `tcp://host:port`. */
  address: string;
  /** A land-line modem has no SIM, no network status and no SMS. Default `gsm`. */
  kind?: ModemKind;
  /** Up to four; see `initStringProblem`. */
  initStrings?: string[];
  powerOnDelayMs?: number;
  /** Drops DTR for a second after opening the port. */
  dtrReset?: boolean;
  pin?: string;
  /** Default true, as TS 27.007 has it. */
  quotePin?: boolean;
  /** Replaces the service centre number on the SIM. */
  smsc?: string;
  /** How often the modem's storage is listed, announced or not. Default 10 s. */
  pollMs?: number;
}

/** A stored record that a PIN has been sent and not yet accepted. Keep one for each modem and PIN. */
export interface PinAttempts {
  /**
   * Records an attempt and resolves to true, or to false if one is on record. The PIN is sent only after true.
   * A `ModemError` gives another reason to hold it back.
   */
  claim(): Promise<boolean>;
  /** Forgets the attempt: the SIM is unlocked. */
  clear(): Promise<void>;
}

export interface PduReceiver {
  /**
   * Commits PDUs in hex, status reports and undecodable ones among them. They are deleted from the modem only
   * after it resolves. Until `deleted` has named a PDU, the same one can be offered again.
   */
  store(pdus: string[]): Promise<void>;
  /** These have been seen to be gone from the modem. It is awaited before the next `store`. */
  deleted?(pdus: string[]): Promise<void> | void;
}

export interface ModemDependencies extends PduReceiver {
  clock: Clock;
  pinAttempts: PinAttempts;
  /** Replaces `openLink`, for a modem inside this process. */
  open?: (address: string, options: LinkOptions) => Promise<Link>;
}

export interface SendOptions {
  /** Awaited at the modem's prompt, the last moment at which a send can be stopped. If it rejects, nothing is sent. */
  beforeSend?: () => Promise<void>;
}
