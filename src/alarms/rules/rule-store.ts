import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import type { PublishedEvent } from '../../platform/events/event';
import { JobKind } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { type SiteObservation } from '../../telemetry/observation';
import { type Cause } from '../alarm-set';
import { AlarmStore } from '../alarm-store';
import type { DelayEnd } from './delay-set';
import type { Judgement, RuleState } from './judge';
import { type OwnLimits } from './limits/own-limits';
import { SiteLimits } from './limits/site-limits';
import { delaysOf, deleteDelays, upsertDelays } from './rules.queries';

export const END_RULE_DELAY = new JobKind<DelayEnd>('end-rule-delay');

/** Loads what `judge` needs, and writes what it has decided. The caller has locked the sites. */
@Injectable()
export class RuleStore {
  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmStore,
    private readonly limits: SiteLimits,
    private readonly jobs: Jobs,
  ) {}

  /** For judging these observations, and raising these other alarms. */
  loadFor(observations: SiteObservation[], others: Cause[]): Promise<RuleState> {
    const siteIds = [...observations.map(({ site }) => site.id), ...others.flatMap(({ siteId }) => siteId ?? [])];
    const withRules = observations.filter(({ profile }) => profile?.alarms.length).map(({ site }) => site.id);
    const ownKeys = others.filter(({ siteId }) => siteId === null).map(({ key }) => key);
    return this.load(siteIds, withRules, ownKeys);
  }

  /** Limits and delays are loaded only for the sites in `withRules`. `ownKeys` name alarms that have no site. */
  async load(siteIds: number[], withRules = siteIds, ownKeys: string[] = []): Promise<RuleState> {
    const hasRules = withRules.length > 0;
    const [alarms, delays, limits] = await this.database.together([
      this.alarms.load(siteIds, ownKeys),
      hasRules ? this.database.all(delaysOf(withRules)) : [],
      hasRules ? this.limits.of(withRules) : new Map<number, OwnLimits>(),
    ]);
    return { alarms, delays, limits };
  }

  /** Gives the events, which the caller must publish in the same transaction. */
  async write({ entries, delays: { ended, running, jobs }, at }: Judgement): Promise<PublishedEvent[]> {
    if (ended.length > 0) await this.database.run(deleteDelays(ended));
    if (running.length > 0) await this.database.run(upsertDelays(running));
    await this.jobs.queue(END_RULE_DELAY).addAll(jobs);
    return this.alarms.write(entries, at);
  }
}
