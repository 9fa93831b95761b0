import { Injectable } from '@nestjs/common';
import { Clock, SECOND } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { meets } from '../../profiles/conditions';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import type { FieldRule } from '../../profiles/sections/alarms.schema';
import type { Value } from '../../profiles/sections/section';
import { lockedSite } from '../../sites/locked-site';
import { ReadingHistory } from '../../telemetry/readings/reading-history';
import type { Recorded } from '../../telemetry/readings/readings';
import { AlarmsService } from '../alarms.service';
import { causeOfRule } from './causes';
import { SiteLimits } from './limits/site-limits';
import type { Facts, SiteAlarms } from './site-alarms';

/** A rule with the site's own limits, and the value that it is to judge. */
interface Case {
  rule: FieldRule;
  value: Value;
  facts: Facts;
}

interface Delay {
  siteId: number;
  cause: string;
  /** Tells this wait from a later one for the same cause. */
  began: number;
  /** As the rule had it when the job was planned. */
  delaySeconds?: number;
}

/** A condition that has not lasted long enough yet. */
interface Wait {
  since: Date;
  /** The last value that met it. */
  value: Value | null;
  late: boolean;
}

const endOfDelay = ({ delaySeconds }: FieldRule, since: Date): Date =>
  new Date(since.getTime() + delaySeconds * SECOND);

/** Limits and states. A value counts as lasting until the next one, so a delay ends without a further message. */
@Injectable()
export class ValueRules {
  private readonly delays: JobQueue<Delay>;

  constructor(
    private readonly database: Database,
    private readonly profiles: ProfilesService,
    private readonly limits: SiteLimits,
    private readonly history: ReadingHistory,
    private readonly alarms: AlarmsService,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.delays = jobs.define('end-rule-delay', (delay) => this.endDelay(delay));
  }

  async run(alarms: SiteAlarms, { site, profile, values }: Recorded): Promise<void> {
    if (!profile?.alarms.some((rule) => 'field' in rule && values.some(({ field }) => field === rule.field))) return;
    const cases = await this.casesOf(site.id, profile, values);
    const waits = cases.some(({ rule }) => rule.delaySeconds > 0) ? await this.waitsOf(site.id) : undefined;
    for (const one of cases) {
      const overtakenAt = values.find(({ field }) => field === one.rule.field)?.overtakenAt;
      const wait = waits?.get(one.facts.key);
      await (overtakenAt ? this.judgeLate(alarms, one, overtakenAt, wait) : this.judge(alarms, one, wait));
    }
  }

  /** After rules or limits have changed: judges the last known values. Only a cause in `mayRaise` can begin anew. */
  async review(alarms: SiteAlarms, profile: Profile | undefined, mayRaise: string[] = []): Promise<void> {
    const { siteId } = alarms;
    const cases = await this.casesOf(siteId, profile, await this.history.latestKnown(siteId));
    const waits = await this.waitsOf(siteId);
    for (const cause of waits.keys()) await this.stopWaiting(siteId, cause);
    for (const one of cases) {
      const { key } = one.facts;
      const wait = waits.get(key);
      const value = wait?.value ?? one.value;
      // The value with the latest stamp says nothing about an alarm that is in doubt.
      if (alarms.isInDoubt(key)) continue;
      if (!wait) {
        if (alarms.isActive(key) || mayRaise.includes(key)) await this.judge(alarms, one);
      } else if (meets(one.rule, value)) await this.wait(siteId, { ...one, value }, wait.since, wait.late);
    }
  }

  private async judge(alarms: SiteAlarms, one: Case, wait?: Wait): Promise<void> {
    const { rule, value, facts } = one;
    const { siteId, source } = alarms;
    const raised = alarms.isActive(facts.key);
    const present = meets(rule, value, raised);
    const hasLasted = endOfDelay(rule, wait?.since ?? source.at) <= source.at;
    if (present && !raised && !hasLasted)
      return wait ? this.goOnWaiting(siteId, one) : this.wait(siteId, one, source.at, false);

    if (wait) await this.stopWaiting(siteId, facts.key);
    if (present) await alarms.raise(facts);
    else if (raised) await alarms.clear(facts.key, { detail: facts.detail });
    // Messages that were held up arrive together, before the delay's job can run.
    else if (wait && hasLasted) await alarms.recordPast({ ...facts, detail: undefined });
  }

  /** For a value that is stamped before one that came earlier. It may be the present one all the same. */
  private async judgeLate(alarms: SiteAlarms, one: Case, overtakenAt: Date, wait?: Wait): Promise<void> {
    const { rule, value, facts } = one;
    const raised = alarms.isActive(facts.key);
    if (!meets(rule, value, raised)) return alarms.clear(facts.key, { late: true, detail: facts.detail });
    if (wait) return;
    if (raised || endOfDelay(rule, alarms.source.at) <= overtakenAt) await alarms.raise(facts, { late: true });
    else await this.wait(alarms.siteId, one, this.clock.now(), true);
  }

  /** The job's own time decides, since it alone is put right when the clock is set back. */
  private async endDelay({ siteId, cause, began, delaySeconds }: Delay): Promise<{ again: Date } | undefined> {
    const site = await lockedSite(this.database, siteId);
    const wait = (await this.waitsOf(siteId)).get(cause);
    if (!site || wait?.since.getTime() !== began) return undefined;
    const known = await this.history.latestKnown(siteId);
    const readings = known.map(({ field, value }) => ({ field, value: wait.value ?? value }));
    const cases = await this.casesOf(siteId, await this.profiles.find(site.profileId), readings);
    const one = cases.find(({ facts, rule, value }) => facts.key === cause && meets(rule, value));
    const end = one && one.rule.delaySeconds !== delaySeconds && endOfDelay(one.rule, wait.since);
    if (end && end > this.clock.now()) return { again: end };
    await this.stopWaiting(siteId, cause);
    if (one) await this.alarms.track({ ...one.facts, siteId, late: wait.late }, true);
    return undefined;
  }

  private async casesOf(
    siteId: number,
    profile: Profile | undefined,
    values: { field: string; value: Value | null }[],
  ): Promise<Case[]> {
    return (await this.limits.rulesOf(siteId, profile)).flatMap((rule) => {
      if (!('field' in rule)) return [];
      const value = values.find(({ field }) => field === rule.field)?.value ?? null;
      return value === null ? [] : [{ rule, value, facts: factsOf(rule, value, profile) }];
    });
  }

  private async waitsOf(siteId: number): Promise<Map<string, Wait>> {
    const rows = await this.database.rows<Wait & { cause: string }>(
      'SELECT cause, since, value, late FROM rule_delays WHERE site_id = $1',
      [siteId],
    );
    return new Map(rows.map((wait) => [wait.cause, wait]));
  }

  private async wait(siteId: number, { rule, value, facts }: Case, since: Date, late: boolean): Promise<void> {
    await this.database.rows(
      'INSERT INTO rule_delays (site_id, cause, since, value, late) VALUES ($1, $2, $3, $4, $5)',
      [siteId, facts.key, since, JSON.stringify(value), late],
    );
    // A stamp lies in the future while our clock is behind.
    const now = this.clock.now();
    const delay = { siteId, cause: facts.key, began: since.getTime(), delaySeconds: rule.delaySeconds };
    await this.delays.add(delay, endOfDelay(rule, since < now ? since : now));
  }

  private async goOnWaiting(siteId: number, { value, facts }: Case): Promise<void> {
    await this.database.rows(
      `UPDATE rule_delays SET value = $3, late = false WHERE site_id = $1 AND cause = $2 AND (late OR value IS DISTINCT FROM $3)`,
      [siteId, facts.key, JSON.stringify(value)],
    );
  }

  private async stopWaiting(siteId: number, cause: string): Promise<void> {
    await this.database.rows('DELETE FROM rule_delays WHERE site_id = $1 AND cause = $2', [siteId, cause]);
  }
}

function factsOf(rule: FieldRule, value: Value, profile: Profile | undefined): Facts {
  const { label = rule.field, unit } = profile?.fields.get(rule.field) ?? {};
  const withUnit = (amount: Value): string => (unit ? `${amount} ${unit}` : String(amount));
  const limit = rule.type === 'state' ? '' : `; the limit is ${withUnit(rule.limit)}`;
  const detail = `${label} is ${withUnit(value)}${limit}.`;
  return { key: causeOfRule(rule), name: rule.name, priority: rule.priority, detail };
}
