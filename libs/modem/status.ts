import { isDeepStrictEqual } from 'node:util';
import { GsmError, type Signal } from '../gsm';
import type { Clock } from '../time';
import { type ModemCause, causeOf } from './errors';

/** `offline`: it answers but is not on a network. `locked`: the SIM wants a PIN or PUK. */
export type ModemState = 'stopped' | 'connecting' | 'ready' | 'in-call' | 'offline' | 'locked' | 'down';

export type Registration = 'home' | 'roaming' | 'searching' | 'denied' | 'none' | 'unknown';

export interface ModemIdentity {
  manufacturer: string | null;
  model: string | null;
  revision: string | null;
  imei: string | null;
}

export interface StorageUse {
  name: string;
  used: number;
  total: number;
}

export interface ModemCounters {
  received: number;
  sent: number;
  sendFailures: number;
  storeFailures: number;
  deleteFailures: number;
  timeouts: number;
  reboots: number;
  reconnections: number;
}

export interface ModemStatus {
  state: ModemState;
  since: Date;
  /** Why it is `offline`, `locked` or `down`. While it is `ready` or `in-call`, a warning. */
  cause: ModemCause | null;
  identity: ModemIdentity | null;
  /** The preset that its identity chose. */
  preset: { id: string; name: string; basis: string } | null;
  ownNumber: string | null;
  operator: string | null;
  registration: Registration;
  signal: Signal | null;
  storage: StorageUse | null;
  smsMode: 'pdu' | 'text' | null;
  /** The speed in use, which differs from the setting if the modem was found at another. */
  baudRate: number | null;
  lastError: { at: Date; message: string; remedy: string; family: 'CME' | 'CMS' | null; code: number | null } | null;
  counters: ModemCounters;
}

/** Keeps the status. Each value of `current` is a snapshot that never changes. */
export class StatusTracker {
  current: ModemStatus;
  private published: ModemStatus;

  constructor(
    private readonly clock: Clock,
    private readonly onChange: (status: ModemStatus) => void,
  ) {
    this.current = this.published = {
      state: 'stopped',
      since: clock.now(),
      cause: null,
      identity: null,
      preset: null,
      ownNumber: null,
      operator: null,
      registration: 'unknown',
      signal: null,
      storage: null,
      smsMode: null,
      baudRate: null,
      lastError: null,
      counters: {
        received: 0,
        sent: 0,
        sendFailures: 0,
        storeFailures: 0,
        deleteFailures: 0,
        timeouts: 0,
        reboots: 0,
        reconnections: 0,
      },
    };
  }

  /** Listeners are told with the next `enter`, so that many messages do not cause one event each. */
  record(change: Partial<ModemStatus>): void {
    this.current = { ...this.current, ...change };
  }

  count(counter: keyof ModemCounters, by = 1): void {
    const { counters } = this.current;
    this.record({ counters: { ...counters, [counter]: counters[counter] + by } });
  }

  recordError(error: unknown): void {
    this.recordCause(causeOf(error), error instanceof GsmError ? error : undefined);
  }

  recordCause({ message, remedy }: ModemCause, gsmError?: GsmError): void {
    const { family = null, code = null } = gsmError ?? {};
    this.record({ lastError: { at: this.clock.now(), message, remedy, family, code } });
  }

  enter(state: ModemState, cause: ModemCause | null = null): void {
    this.record({ state, cause, since: state === this.current.state ? this.current.since : this.clock.now() });
    if (isDeepStrictEqual(this.current, this.published)) return;
    this.published = this.current;
    this.onChange(this.current);
  }
}
