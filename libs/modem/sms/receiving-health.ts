import { type Clock, HOUR, SECOND } from '../../time';
import { type ModemCause, causeOf } from '../errors';
import type { Workarounds } from '../setup/workarounds';
import type { AnnouncementOutcome } from './announcement-counter';

/** A shorter fault is usually a SIM that is still starting. */
const TOLERATED_FAULT_MS = 15 * SECOND;
const EMPTY_BEFORE_ANOTHER_STORE = 2;
const EMPTY_WARNING_MS = HOUR;
const UNANNOUNCED_BEFORE_WARNING = 3;
/** Enough to try two or three ports or modes and return to the first. Each change can wear the modem's flash. */
const MOST_CHANGES = 6;

const STILL_SENDS = 'Sending goes on.';
const EMPTY: ModemCause = {
  code: 'empty-announcement',
  message: 'The modem announced a message that is in none of its stores',
  remedy: 'An alarm may be lost. Check that no other program, such as ModemManager, takes messages from this modem.',
};
const UNANNOUNCED: ModemCause = {
  code: 'unannounced',
  message: 'The modem does not announce messages, so they wait for the next check, and calls may go unnoticed',
  remedy: 'Try the modem’s other AT port, and look in its manual for the setting that routes unsolicited results.',
};
const NO_REPORTS: ModemCause = {
  code: 'no-reports',
  message: 'The modem announces delivery reports that cannot be read',
  remedy: 'Sent messages are not shown as delivered. Switch delivery reports off for this modem, or use another.',
};
export const NO_ROOM: ModemCause = {
  code: 'storage',
  message: 'The modem says that none of its stores has room for a message',
  remedy: 'Send it a test message. If that does not arrive, try another SIM or modem.',
};
export const CLOGGED: ModemCause = {
  code: 'storage',
  message: 'No message can arrive, because the store is full of messages that cannot be deleted',
  remedy: `Delete them with the SIM in a phone, or try another SIM. ${STILL_SENDS}`,
};

/**
 * Keeps track of how well receiving works. Each method takes one result and notes in the workarounds what to try next.
 * A method that returns true asks for SMS to be set up again, so that the workaround takes effect.
 */
export class ReceivingHealth {
  /** Why no message can be read. */
  fault?: ModemCause;
  private failingSince?: Date;
  private empty = 0;
  private emptyAt?: Date;
  private emptyReports = 0;
  private unannounced = 0;
  private changes = 0;
  private hasAnnounced = false;

  constructor(
    private readonly clock: Clock,
    private readonly workarounds: Workarounds,
  ) {}

  get isFailing(): boolean {
    return this.failingSince !== undefined;
  }

  /** The most serious warning about a modem that otherwise works. */
  get warning(): ModemCause | undefined {
    if (this.emptyAt && this.clock.steady.since(this.emptyAt) < EMPTY_WARNING_MS) return EMPTY;
    if (this.unannounced >= UNANNOUNCED_BEFORE_WARNING) return UNANNOUNCED;
    return this.emptyReports > 1 ? NO_REPORTS : undefined;
  }

  readingWorks(): void {
    this.fault = this.failingSince = undefined;
  }

  /** No method could read this store. */
  readingFails(store: string, error: unknown): void {
    this.failingSince ??= this.clock.steady.now();
    if (this.clock.steady.since(this.failingSince) >= TOLERATED_FAULT_MS) {
      const { message, remedy } = causeOf(error);
      this.fault = {
        code: 'storage',
        message: `Messages cannot be read. ${message}`,
        remedy: `${remedy} ${STILL_SENDS}`,
      };
      this.avoid(store);
    }
  }

  avoid(store: string): boolean {
    const { badStores } = this.workarounds;
    const isNew = !badStores.has(store);
    badStores.add(store);
    return isNew;
  }

  messages(outcome: AnnouncementOutcome, store: string): boolean {
    if (outcome === 'matched') {
      this.empty = this.unannounced = this.changes = 0;
      this.emptyAt = undefined;
      this.hasAnnounced = true;
    }
    if (outcome === 'empty') {
      this.emptyAt = this.clock.steady.now();
      return ++this.empty >= EMPTY_BEFORE_ANOTHER_STORE && this.avoid(store);
    }
    return outcome === 'unannounced' && this.missedAnnouncement();
  }

  reports(outcome: AnnouncementOutcome): boolean {
    if (outcome === 'matched') this.emptyReports = 0;
    if (outcome !== 'empty') return false;
    this.workarounds.reportStoreWorks = false;
    return ++this.emptyReports === 1;
  }

  private missedAnnouncement(): boolean {
    this.unannounced += 1;
    if (this.changes >= MOST_CHANGES) return false;
    // A setting that has worked before is sent again, not changed, after one missed announcement.
    const isFirstMiss = this.hasAnnounced && this.unannounced === 1;
    this.workarounds.announcements = isFirstMiss ? 'repeat' : 'change';
    this.changes += isFirstMiss ? 0 : 1;
    return true;
  }
}
