import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { fingerprintPdu } from '../../../libs/gsm';
import { Clock, SECOND } from '../../../libs/time';
import { ModemFleet } from '../../modems/fleet/modem-fleet';
import type { ReceivedText } from '../../modems/transports/sms-transport';
import { ClockWatch } from '../../platform/clock-watch';
import { Database } from '../../platform/database/database';
import { Jobs } from '../../platform/jobs/jobs';
import { storable } from '../../platform/text';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { DeliveryReports } from '../outbox/delivery-reports';
import { Inbox } from './inbox';
import { insertPdus } from './inbox.queries';
import { type Arrival, UNREAD } from './incoming-message';
import { READ_MESSAGE, READ_PDU } from './intake-jobs';
import { StoredPdu } from './pdu.entity';
import { hasWeakFingerprint, tryDecode } from './pdu-parts';
import { timeOfMessage } from './time-stamp';

/** A modem that brings more PDUs than this in a second is being flooded. */
const QUIET_PER_SECOND = 5;

/** Commits what arrives, so that it can be deleted or acknowledged at its source. The pipeline reads it afterwards. */
@Injectable()
export class Intake {
  private readonly traffic = new Map<number | null, { since: Date; count: number }>();

  constructor(
    private readonly database: Database,
    private readonly inbox: Inbox,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
    private readonly clockWatch: ClockWatch,
    private readonly sites: SitesService,
    reports: DeliveryReports,
    fleet: ModemFleet,
  ) {
    fleet.receiveWith((modemId) => ({
      storePdus: (pdus) => this.addPdus(modemId, pdus),
      pdusDeleted: (pdus) => this.forgetWeakFingerprints(pdus),
      storeTexts: (texts) => database.transaction(() => this.addSmsTexts(modemId, texts)),
      storeReports: (received) => reports.add(modemId, received),
    }));
  }

  /**
   * One statement, since the modem waits for it. A PDU that is stored already is skipped. The PDUs of a quiet modem
   * overtake the backlog of the others, unless a message from the same sender is waiting.
   */
  addPdus(modemId: number | null, pdus: string[]): Promise<void> {
    const rows = pdus.map((hex) => ({ hex, fingerprint: fingerprintPdu(hex), source: senderOf(hex) }));
    const senders = [...new Set(rows.map(({ source }) => source))];
    const mayOvertake = this.countTraffic(modemId, rows.length) <= QUIET_PER_SECOND && senders.length === rows.length;
    const statement = insertPdus(modemId, rows, this.clock.now());
    return this.jobs.queue(READ_PDU).addForEach(statement, mayOvertake ? senders : undefined);
  }

  /** For a message that comes as text, such as a site's e-mail. Gives its id. */
  addText(arrival: Arrival, site: Site | undefined): Promise<number> {
    return this.database.transaction(async () => {
      const cleaned = await this.inbox.clean([{ ...arrival, site, body: null, meaning: UNREAD }]);
      const [{ id } = { id: 0 }] = await this.inbox.store(cleaned);
      await this.jobs.queue(READ_MESSAGE).add({ messageId: id, stamp: storableTime(arrival.stamp) });
      return id;
    });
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

  private async addSmsTexts(modemId: number, texts: ReceivedText[]): Promise<void> {
    const receivedAt = this.clock.now();
    for (const { from, text, sentAt } of texts) {
      const times = {
        receivedAt,
        stamp: sentAt ?? undefined,
        at: timeOfMessage(sentAt, receivedAt, this.clockWatch.behind),
      };
      const arrival: Arrival = { channel: 'sms', from, text, modemId, incomplete: false, problem: null, ...times };
      await this.addText(arrival, await this.sites.findByNumber(storable(from)));
    }
  }

  private async forgetWeakFingerprints(deleted: string[]): Promise<void> {
    const weak = deleted.filter((hex) => hasWeakFingerprint(tryDecode(hex), this.clock.now(), this.clockWatch.behind));
    if (weak.length === 0) return;
    await this.database
      .repository(StoredPdu)
      .update({ fingerprint: In(weak.map(fingerprintPdu)) }, { fingerprint: null });
  }
}

/** A gateway may give a date that is invalid, or that Postgres cannot hold. */
function storableTime(time: Date | undefined): number | undefined {
  return time && time.getTime() > 0 && time.getUTCFullYear() <= 9999 ? time.getTime() : undefined;
}

/** The last digits only, since a network may give the same number with or without its country code. */
function senderOf(hex: string): string {
  const pdu = tryDecode(hex);
  return ('from' in pdu && pdu.from?.replace(/\D/g, '').slice(-6)) || 'no number';
}
