import { Injectable, Logger } from '@nestjs/common';
import type { IncomingCall } from '../../libs/modem';
import type { OwnModem } from '../modems/fleet/modem-workers';
import { ModemFleet } from '../modems/fleet/modem-fleet';
import { Database } from '../platform/database/database';
import { messageOf } from '../platform/errors';
import type { JobQueue } from '../platform/jobs/job';
import { Jobs } from '../platform/jobs/jobs';
import { Topic } from '../platform/topic';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { Call } from './call.entity';
import { CallLog } from './call-log';

interface SiteCall {
  call: Call;
  site: Site;
}

/** Resolves to true if it has answered the call. It must then end the call in the log itself. */
export type Answerer = (ringing: SiteCall & { modem: OwnModem; incoming: IncomingCall }) => Promise<boolean>;

/** Logs who calls. Only a call from a site can be answered. */
@Injectable()
export class IncomingCalls {
  /** A site has called, whether or not it is answered. Later modules decide what that means. */
  readonly fromSite = new Topic<SiteCall>();
  private readonly logger = new Logger('Calls');
  private readonly answerers: Answerer[] = [];
  private readonly reading: JobQueue<{ callId: number }>;

  constructor(
    private readonly database: Database,
    private readonly log: CallLog,
    private readonly sites: SitesService,
    fleet: ModemFleet,
    jobs: Jobs,
  ) {
    this.reading = jobs.define('read-call', ({ callId }) => this.read(callId));
    fleet.onCall((modem, incoming) => {
      this.follow(modem, incoming).catch((error: unknown) => {
        this.logger.error(`A call from ${incoming.from ?? 'an unknown number'} was not logged: ${messageOf(error)}`);
      });
    });
  }

  answerWith(answerer: Answerer): void {
    this.answerers.push(answerer);
  }

  private async follow(modem: OwnModem, incoming: IncomingCall): Promise<void> {
    const { from: number, withheld, at } = incoming;
    const site = number === null ? undefined : await this.sites.findByNumber(number);
    const call = await this.database.transaction(async () => {
      const whose = { number, withheld, siteId: site?.id, modemId: modem.record.id };
      const begun = await this.log.begin({ direction: 'in', kind: 'ring', state: 'ringing', startedAt: at, ...whose });
      if (site) await this.reading.add({ callId: begun.id });
      return begun;
    });
    for (const answer of this.answerers) if (site && (await answer({ call, site, modem, incoming }))) return;
    const { rings } = await incoming.ended;
    // When the server is stopping, the server that runs the modem next ends the entry.
    if (!modem.isStopping) await this.log.end(call.id, 'missed', { rings });
  }

  private async read(callId: number): Promise<void> {
    const call = await this.database.repository(Call).findOneBy({ id: callId });
    const site = call?.siteId && (await this.sites.withIds([call.siteId])).get(call.siteId);
    if (site) await this.fromSite.publish({ call, site });
  }
}
