import { Injectable } from '@nestjs/common';
import { fingerprintPdu } from '../../../libs/gsm';
import { Clock, SECOND } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { Jobs } from '../../platform/jobs/jobs';
import { insertPdus, type NewPdu } from './inbox.queries';
import { READ_PDU } from './intake-jobs';
import { tryDecode } from './pdu-parts';

/** A modem that brings more PDUs than this in a second is being flooded. */
const QUIET_PER_SECOND = 5;

/** Commits PDUs together with their jobs, in one statement, since a modem waits for it. */
@Injectable()
export class PduWriter {
  private readonly traffic = new Map<number | null, { since: Date; count: number }>();
  /** The statement that follows the one under way. All flooded modems share it, which leaves more time for reading. */
  private next?: { rows: NewPdu[]; written: Promise<void> };
  private underWay: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
  ) {}

  /**
   * A PDU that is stored already is skipped. The PDUs of a quiet modem overtake the backlog of the others, unless a
   * message from the same sender is waiting.
   */
  async add(modemId: number | null, pdus: string[]): Promise<void> {
    const rows = pdus.map((hex) => ({ modemId, hex, fingerprint: fingerprintPdu(hex), source: senderOf(hex) }));
    if (this.countTraffic(modemId, rows.length) <= QUIET_PER_SECOND) {
      const senders = [...new Set(rows.map(({ source }) => source))];
      // Jobs that overtake have no order among themselves, so two PDUs of one sender must wait their turn.
      return this.insert(rows, senders.length === rows.length ? senders : undefined);
    }
    // If the shared statement fails, each modem tries alone, so that only the one with the bad PDU sees an error.
    return this.insertShared(rows).catch(() => this.insert(rows));
  }

  private insertShared(rows: NewPdu[]): Promise<void> {
    if (!this.next) {
      const shared: NewPdu[] = [];
      const written = this.underWay.then(() => {
        this.next = undefined;
        return this.database.detached(() => this.insert(shared));
      });
      this.next = { rows: shared, written };
      this.underWay = written.catch(() => undefined);
    }
    for (const row of rows) this.next.rows.push(row);
    return this.next.written;
  }

  private insert(rows: NewPdu[], senders?: string[]): Promise<void> {
    return this.jobs.queue(READ_PDU).addForEach(insertPdus(rows, this.clock.now()), senders);
  }

  /** Gives the number of PDUs that the modem has brought in the present second. */
  private countTraffic(modemId: number | null, count: number): number {
    const { steady } = this.clock;
    const before = this.traffic.get(modemId);
    const isSameSecond = before && steady.since(before.since) < SECOND;
    const now = isSameSecond ? { ...before, count: before.count + count } : { since: steady.now(), count };
    this.traffic.set(modemId, now);
    return now.count;
  }
}

/** The last digits only, since a network may give the same number with or without its country code. */
function senderOf(hex: string): string {
  const pdu = tryDecode(hex);
  return ('from' in pdu && pdu.from?.replace(/\D/g, '').slice(-6)) || 'no number';
}
