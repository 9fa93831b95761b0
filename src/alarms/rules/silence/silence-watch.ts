import { Injectable } from '@nestjs/common';
import { Clock, HOUR, MINUTE } from '../../../../libs/time';
import { ClockWatch } from '../../../platform/clock-watch';
import { Database } from '../../../platform/database/database';
import type { JobQueue } from '../../../platform/jobs/job';
import { Jobs } from '../../../platform/jobs/jobs';
import { inWords } from '../../../platform/local-time';
import { ProfilesService } from '../../../profiles/profiles.service';
import type { Site } from '../../../sites/site.entity';
import { type SignOfLife } from '../../../sites/sites.queries';
import { SitesService } from '../../../sites/sites.service';
import { AlarmsService, type Occurrence } from '../../alarms.service';
import { causeOfRule, RHYTHM_CAUSE } from '../causes';
import { FLEET_LANE } from '../fleet-lane';
import { SiteLimits } from '../limits/site-limits';
import { Reception } from './reception';
import * as queries from './silence.queries';
import { SiteRhythms } from './site-rhythms';

/** After an outage of ours: time for the network to hand over what it has held back. */
const LONGEST_GRACE = HOUR;

/** How long a site may be silent, by a rule or by its rhythm. */
interface Limit extends Pick<Occurrence, 'key' | 'name' | 'priority'> {
  minutes: number;
  note?: string;
}

/** Each site has one job, due at the earliest time at which the site could be overdue. A message does not move it. */
@Injectable()
export class SilenceWatch {
  private readonly checks: JobQueue<{ siteId: number }>;

  constructor(
    private readonly database: Database,
    private readonly profiles: ProfilesService,
    private readonly limits: SiteLimits,
    private readonly rhythms: SiteRhythms,
    private readonly reception: Reception,
    private readonly alarms: AlarmsService,
    private readonly clock: Clock,
    private readonly sites: SitesService,
    jobs: Jobs,
    clockWatch: ClockWatch,
  ) {
    this.checks = jobs.define('check-silence', ({ siteId }) => this.check(siteId), FLEET_LANE);
    clockWatch.setBack.subscribe((now) => this.restartWaits(now));
  }

  /** Records signs of life, in the order in which they came. The caller has locked the sites. */
  async noteHeard(signs: SignOfLife[]): Promise<void> {
    if (signs.length === 0) return;
    const lastOfEach = [...new Map(signs.map((sign) => [sign.siteId, sign])).values()];
    const [, watches] = await this.database.together([
      this.sites.markHeard(lastOfEach),
      this.database.all(queries.noteSigns(lastOfEach)),
    ]);
    const wereSilent = watches.filter(({ silent }) => silent);
    // Jobs clear their alarms, because after a power cut a whole fleet comes back at once and would slow the batch.
    await this.checks.addAll(wereSilent.map(({ siteId }) => ({ payload: { siteId } })));
  }

  /** Raises or clears the site's silence alarms, and plans the next check. The caller has locked the site. */
  async review(site: Site): Promise<void> {
    const limits = await this.limitsOf(site);
    const watch = await this.database.first(queries.watchOf(site.id));
    if (watch && !limits.some(({ key }) => key === RHYTHM_CAUSE)) {
      const detail = 'The site is no longer watched by its rhythm.';
      await this.alarms.clear({ siteId: site.id, key: RHYTHM_CAUSE }, { detail, clearedBy: 'edit' });
    }
    if (limits.length === 0) {
      await this.database.run(queries.deleteWatch(site.id));
      return;
    }
    const now = this.clock.now();
    // The site had its rhythm before we learnt it, so the silence so far counts.
    const isLearnt = limits[0]?.key === RHYTHM_CAUSE;
    const since = watch?.since ?? (isLearnt && site.lastHeardAt && site.lastHeardAt < now ? site.lastHeardAt : now);
    // A time that lies in the future was noted before the clock was set back.
    const signs = [since, watch?.heardAt, site.lastHeardAt].flatMap((at) => (at && at <= now ? at.getTime() : []));
    const times: number[] = [];
    let silent = false;
    for (const limit of limits) {
      const { overdue, lookAgainAt } = await this.judge(site, limit, Math.max(0, ...signs));
      silent ||= overdue;
      if (lookAgainAt) times.push(lookAgainAt);
    }
    const next = times.length > 0 ? new Date(Math.min(...times)) : null;
    const dueAt = watch?.dueAt;
    const keepsJob = dueAt && next && dueAt > now && dueAt <= next;
    if (next && !keepsJob) await this.checks.addAt({ siteId: site.id }, next);
    await this.database.run(queries.upsertWatch(site.id, { since, dueAt: keepsJob ? dueAt : next, silent }));
  }

  private async limitsOf(site: Site): Promise<Limit[]> {
    const all = await this.limits.rulesOf(site.id, await this.profiles.find(site.profileId));
    const rules = all.filter((rule) => rule.type === 'silence');
    if (rules.length > 0) return rules.map((rule) => ({ ...rule, key: causeOfRule(rule) }));
    const { enabled, learnt } = await this.rhythms.of(site.id);
    if (!enabled || !learnt) return [];
    const note = ` It used to report every ${inWords(learnt.everyMinutes)}.`;
    return [{ key: RHYTHM_CAUSE, name: 'Site has gone silent', priority: 'high', minutes: learnt.silentMinutes, note }];
  }

  /** After the clock was set back: a site whose last sign of life now lies in the future starts its wait again. */
  private restartWaits(now: Date): Promise<void> {
    return this.database.repeatableTransaction(() => this.checks.addForEach(queries.restartWatches(now)));
  }

  private async check(siteId: number): Promise<void> {
    const site = await this.sites.lock(siteId);
    const { dueAt, silent } = (await this.database.first(queries.watchOf(siteId))) ?? {};
    if (site && (silent || (dueAt && dueAt <= this.clock.now()))) await this.review(site);
  }

  private async judge(
    site: Site,
    limit: Limit,
    quietSince: number,
  ): Promise<{ overdue: boolean; lookAgainAt?: number }> {
    const { key, name, priority, minutes, note = '' } = limit;
    const now = this.clock.now().getTime();
    const allowed = minutes * MINUTE;
    if (now < quietSince + allowed) {
      await this.alarms.clear({ siteId: site.id, key });
      return { overdue: false, lookAgainAt: quietSince + allowed };
    }
    const excusedUntil = (await this.reception.backAt(site)) + Math.min(allowed, LONGEST_GRACE);
    if (now < excusedUntil) return { overdue: true, lookAgainAt: excusedUntil };
    const detail = `Nothing has been heard for ${inWords(minutes)}.${note}`;
    await this.alarms.track({ siteId: site.id, key, name, priority, detail }, true);
    return { overdue: true };
  }
}
