import { Injectable } from '@nestjs/common';
import type { Call } from '../../calls/call.entity';
import { CallLog } from '../../calls/call-log';
import { IncomingCalls } from '../../calls/incoming-calls';
import { Jobs } from '../../platform/jobs/jobs';
import { ProfilesService } from '../../profiles/profiles.service';
import { SitesService } from '../../sites/sites.service';
import { AlarmsService } from '../alarms.service';
import { causeOfRule } from './causes';
import { SilenceWatch } from './silence/silence-watch';

interface MissedCall {
  siteId: number;
  at: string;
}

/** A call that we tried to answer and could not counts as missed. */
const wasConnected = ({ state }: Call): boolean => state === 'completed' || state === 'carrier-lost';

/** A site's call as a sign of life, and as an alarm if it ends without having been connected. */
@Injectable()
export class CallRules {
  constructor(
    private readonly alarms: AlarmsService,
    private readonly profiles: ProfilesService,
    private readonly sites: SitesService,
    calls: IncomingCalls,
    log: CallLog,
    jobs: Jobs,
    silence: SilenceWatch,
  ) {
    calls.fromSite.subscribe(async ({ site, call }) => {
      const isSignOfLife = (await profiles.find(site.profileId))?.callIsSignOfLife ?? true;
      if (isSignOfLife) await silence.noteHeard([{ siteId: site.id, at: call.createdAt }]);
    });
    // This needs a job: the call is locked here, and a site must always be locked before its calls.
    const missed = jobs.define<MissedCall>('judge-missed-call', (call) => this.raise(call));
    log.ended.subscribe(async (call) => {
      if (call.direction !== 'in' || call.siteId === null || wasConnected(call)) return;
      await missed.add({ siteId: call.siteId, at: call.createdAt.toISOString() });
    });
  }

  private async raise({ siteId, at }: MissedCall): Promise<void> {
    const site = await this.sites.lock(siteId);
    const profile = site ? await this.profiles.find(site.profileId) : undefined;
    for (const rule of profile?.alarms.filter(({ type }) => type === 'missed-call') ?? []) {
      const facts = { key: causeOfRule(rule), name: rule.name, priority: rule.priority };
      await this.alarms.raise({ ...facts, siteId, ends: 'on-acknowledgement', at: new Date(at) });
    }
  }
}
