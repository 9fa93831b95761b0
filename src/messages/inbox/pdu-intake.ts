import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { maskSmrPassword } from '../../../libs/alpha2';
import { decodePdu, fingerprintPdu, maskPdu, type Pdu, PduError, type Submit } from '../../../libs/gsm';
import { Clock, HOUR } from '../../../libs/time';
import { ModemFleet } from '../../modems/fleet/modem-fleet';
import { ClockWatch } from '../../platform/clock-watch';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { storable } from '../../platform/text';
import { DeliveryReports } from '../outbox/delivery-reports';
import { Inbox } from './inbox';
import { PartJoiner } from './part-joiner';
import { StoredPdu } from './pdu.entity';
import { believableTime } from './time-stamp';

/** Commits what a modem holds, so that it can be deleted there, and reads it afterwards. */
@Injectable()
export class PduIntake {
  private readonly reading: JobQueue<{ pduId: number }>;
  private readonly forgetting: JobQueue<{ pduId: number }>;

  constructor(
    private readonly database: Database,
    private readonly inbox: Inbox,
    private readonly joiner: PartJoiner,
    private readonly reports: DeliveryReports,
    private readonly clock: Clock,
    private readonly clockWatch: ClockWatch,
    fleet: ModemFleet,
    jobs: Jobs,
  ) {
    this.reading = jobs.define('read-pdu', ({ pduId }) => this.read(pduId));
    this.forgetting = jobs.define('forget-fingerprint', async ({ pduId }) => {
      await database.repository(StoredPdu).update(pduId, { fingerprint: null });
    });
    fleet.receiveWith((modemId) => ({
      store: (pdus) => this.store(modemId, pdus),
      deleted: (pdus) => this.forgetWeakFingerprints(pdus),
    }));
  }

  /** One statement, since the modem waits for it. */
  store(modemId: number | null, pdus: string[]): Promise<void> {
    return this.reading.addForEach(
      `INSERT INTO pdus (modem_id, hex, fingerprint, received_at)
       SELECT (SELECT id FROM modems WHERE id = $1), hex, fingerprint, $4
       FROM unnest($2::text[], $3::text[]) AS given (hex, fingerprint)
       ON CONFLICT (fingerprint) DO NOTHING RETURNING jsonb_build_object('pduId', id) AS payload`,
      [modemId, pdus.map(storable), pdus.map(fingerprintPdu), this.clock.now()],
    );
  }

  /** Without a working time stamp, next week's alarm has the same bytes as today's, and must not pass for a copy. */
  private async forgetWeakFingerprints(deleted: string[]): Promise<void> {
    const weak = deleted.filter((hex) => this.isWeak(tryDecode(hex), this.clock.now()));
    if (weak.length === 0) return;
    await this.database
      .repository(StoredPdu)
      .update({ fingerprint: In(weak.map(fingerprintPdu)) }, { fingerprint: null });
  }

  private async read(id: number): Promise<{ again: Date } | undefined> {
    const stored = await this.database.row<StoredPdu>(
      `SELECT ${this.database.columnsOf(StoredPdu)} FROM pdus WHERE id = $1`,
      [id],
    );
    if (!stored) return undefined;
    const pdu = tryDecode(stored.hex);
    // For when a kill or an outage swallows the news that it has left the modem.
    if (this.isWeak(pdu, stored.receivedAt)) await this.forgetting.add({ pduId: id }, this.clock.fromNow(HOUR));
    if (pdu instanceof PduError) await this.keep(stored, pdu.from ?? '', '', `It cannot be decoded. ${pdu.message}`);
    else if (pdu.type === 'deliver') await this.joiner.add(stored, pdu);
    else if (pdu.type === 'submit') await this.keepDraft(stored, pdu);
    else return this.reports.apply(stored, pdu);
    return undefined;
  }

  private async keepDraft(stored: StoredPdu, { to, text }: Submit): Promise<void> {
    const shown = maskSmrPassword(text ?? '');
    if (shown !== (text ?? ''))
      await this.database.repository(StoredPdu).update(stored.id, { hex: maskPdu(stored.hex) });
    await this.keep(
      stored,
      '',
      shown,
      `An outgoing message to ${to} that was left in the modem. It has not been sent on.`,
    );
  }

  private async keep(
    { id, modemId, receivedAt }: StoredPdu,
    from: string,
    text: string,
    problem: string,
  ): Promise<void> {
    const messageId = await this.inbox.accept({ from, text, problem, modemId, receivedAt, damaged: true });
    await this.database.repository(StoredPdu).update(id, { messageId });
  }

  private isWeak(pdu: Pdu | PduError, receivedAt: Date): boolean {
    if (pdu instanceof PduError) return true;
    return pdu.type !== 'submit' && !believableTime(pdu.sentAt, receivedAt, this.clockWatch.behind);
  }
}

function tryDecode(hex: string): Pdu | PduError {
  try {
    return decodePdu(hex);
  } catch (error) {
    if (error instanceof PduError) return error;
    throw error;
  }
}
