import { Injectable } from '@nestjs/common';
import { Clock, HOUR, MINUTE } from '../../../../libs/time';
import { ClockWatch } from '../../../platform/clock-watch';
import { Database } from '../../../platform/database/database';
import type { JobQueue } from '../../../platform/jobs/job';
import { Jobs } from '../../../platform/jobs/jobs';
import { inWords } from '../../../platform/local-time';
import { ProfilesService } from '../../../profiles/profiles.service';
import { lockedSite } from '../../../sites/locked-site';
import type { Site } from '../../../sites/site.entity';
import { SitesService } from '../../../sites/sites.service';
import { AlarmsService, type Occurrence } from '../../alarms.service';
import { causeOfRule, RHYTHM_CAUSE } from '../causes';
import { FLEET_LANE } from '../fleet-lane';
import { SiteLimits } from '../limits/site-limits';
import { Reception } from './reception';
import { SiteRhythms } from './site-rhythms';

/** After an outage of ours: time for the network to hand over what it has held back. */
const LONGEST_GRACE = HOUR;

interface Watch {
  /** Silence before the site had a rule for it does not count. */
  since: Date;
  /** When its job runs. Any other job for the site is a leftover. */
  dueAt: Date | null;
  /** The last sign of life. Unlike the site's own record, it follows a clock that is set back. */
  heardAt: Date | null;
  silent: boolean;
}

/** How long a site may be silent, by a rule or by its rhythm. */
interface Limit extends Pick<Occurrence, 'key' | 'name' | 'priority'> {
  minutes: number;
  note?: string;
}

/** One job a site, at the earliest time at which it could be overdue. A message in time does not touch the job. */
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
    sites: SitesService,
    jobs: Jobs,
    clockWatch: ClockWatch,
  ) {
    this.checks = jobs.define('check-silence', ({ siteId }) => this.check(siteId), FLEET_LANE);
    sites.heard.subscribe(async ({ site: { id }, at }) => {
      const watch = await database.row<Watch>(
        'UPDATE silence_watches SET heard_at = $2 WHERE site_id = $1 RETURNING silent',
        [id, at],
      );
      if (watch?.silent) await this.review(await sites.get(id));
    });
    clockWatch.setBack.subscribe((now) => this.restartWaits(now));
  }

  /** The caller holds the site's row. */
  async review(site: Site): Promise<void> {
    const limits = await this.limitsOf(site);
    const watch = await this.watchOf(site.id);
    if (watch && !limits.some(({ key }) => key === RHYTHM_CAUSE)) {
      const detail = 'The site is no longer watched by its rhythm.';
      await this.alarms.clear({ siteId: site.id, key: RHYTHM_CAUSE }, { detail, clearedBy: 'edit' });
    }
    if (limits.length === 0) {
      await this.database.rows('DELETE FROM silence_watches WHERE site_id = $1', [site.id]);
      return;
    }
    const now = this.clock.now();
    // A rhythm was there before it was learnt, so the silence so far counts.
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
    await this.database.rows(
      `INSERT INTO silence_watches (site_id, since, due_at, silent) VALUES ($1, $2, $3, $4)
       ON CONFLICT (site_id) DO UPDATE SET due_at = $3, silent = $4`,
      [site.id, since, keepsJob ? dueAt : next, silent],
    );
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

  /** A site that was last heard from in what is now the future gets its whole time again, unless its alarm is raised. */
  private restartWaits(now: Date): Promise<void> {
    return this.database.repeatableTransaction(() =>
      this.checks.addForEach(
        `UPDATE silence_watches w SET heard_at = $1, due_at = $1 FROM sites s
         WHERE s.id = w.site_id AND w.due_at IS NOT NULL AND coalesce(w.heard_at, greatest(w.since, s.last_heard_at)) > $1
         RETURNING jsonb_build_object('siteId', s.id) AS payload`,
        [now],
      ),
    );
  }

  private async check(siteId: number): Promise<void> {
    const site = await lockedSite(this.database, siteId);
    const dueAt = (await this.watchOf(siteId))?.dueAt;
    if (site && dueAt && dueAt <= this.clock.now()) await this.review(site);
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

  private watchOf(siteId: number): Promise<Watch | undefined> {
    return this.database.row(
      'SELECT since, due_at AS "dueAt", heard_at AS "heardAt", silent FROM silence_watches WHERE site_id = $1',
      [siteId],
    );
  }
}
