import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Events } from '../../platform/events/events';
import { Jobs } from '../../platform/jobs/jobs';
import { inputOf, meets } from '../../profiles/conditions';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import type { Rule } from '../../profiles/sections/alarms.schema';
import { inputField } from '../../profiles/sections/inputs.schema';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { ReadingHistory } from '../../telemetry/readings/reading-history';
import type { Reading } from '../../telemetry/readings/readings.schema';
import type { Alarm } from '../alarm.entity';
import { AlarmSet } from '../alarm-set';
import { causeOfRule } from './causes';
import { type DelayEnd, DelaySet } from './delay-set';
import { FLEET_LANE } from './fleet-lane';
import { withOwnLimits } from './limits/own-limits';
import { SiteLimits } from './limits/site-limits';
import { END_RULE_DELAY, RuleStore } from './rule-store';
import { sitesWithProfile } from './rules.queries';
import { SilenceWatch } from './silence/silence-watch';
import { SiteAlarms } from './site-alarms';
import { priorityIfUnreadable } from './unreadable-fields';
import { checksOf, endOfDelay, reviewValueRules } from './value-rules';

const basisOfRules = ({ alarms, inputs, fields }: Profile): unknown[] => [alarms, inputs, fields];

interface SiteState {
  profile?: Profile;
  rules: Rule[];
  /** The last value of each field. */
  known: Reading[];
  alarms: AlarmSet;
  delays: DelaySet;
}

/** Judges a site's last values again without a new message: when its rules or limits change, or a delay ends. */
@Injectable()
export class RuleReviews {
  constructor(
    private readonly sites: SitesService,
    private readonly profiles: ProfilesService,
    private readonly store: RuleStore,
    private readonly silence: SilenceWatch,
    private readonly history: ReadingHistory,
    private readonly events: Events,
    private readonly clock: Clock,
    limits: SiteLimits,
    jobs: Jobs,
  ) {
    const reviewLater = async ({ siteId }: { siteId: number }): Promise<void> => {
      const site = await sites.lock(siteId);
      if (site) await this.review(site);
    };
    const reviews = jobs.define('review-rules', reviewLater, FLEET_LANE);
    jobs.handle(END_RULE_DELAY, (end) => this.endDelay(end));
    profiles.saved.subscribe(async ({ profile, before }) => {
      if (!before || isDeepStrictEqual(basisOfRules(profile), basisOfRules(before))) return;
      await reviews.addForEach(sitesWithProfile(profile.id));
    });
    sites.saved.subscribe(async ({ site, before }) => {
      if (before && (site.profileId !== before.profileId || site.kind !== before.kind)) await this.review(site);
      else if (!before && site.profileId !== null) await this.silence.review(site);
    });
    limits.changed.subscribe(({ site, causes }) => this.review(site, causes));
  }

  /** Brings the alarms into line with the rules, so that none stays open for ever. */
  private async review(site: Site, mayRaise: string[] = []): Promise<void> {
    await this.withState(site, ({ profile, rules, known, alarms, delays }) => {
      for (const alarm of alarms.all.filter(({ active }) => active)) {
        if (isObsolete(alarm, profile, known)) {
          alarms.clear(alarm, { detail: 'Its rule was changed or removed.', clearedBy: 'edit' });
        } else if (waitsForLostScreen(alarm, rules)) {
          alarms.amend(alarm, { ends: 'by-hand' }, 'changed', 'Its rule was changed: it is now cleared by hand.');
        }
      }
      const ofSite = new SiteAlarms(alarms, site.id, { at: alarms.now });
      reviewValueRules(ofSite, delays, checksOf(rules, profile, known), mayRaise);
    });
    await this.silence.review(site);
  }

  /** The job's own time decides that the delay is over, since only that time is corrected when the clock is set back. */
  private async endDelay({ siteId, cause, began, delaySeconds }: DelayEnd): Promise<{ again: Date } | undefined> {
    const site = await this.sites.lock(siteId);
    if (!site) return undefined;
    return this.withState(site, ({ profile, rules, known, alarms, delays }) => {
      const delay = delays.find({ siteId, key: cause });
      if (delay?.since.getTime() !== began) return undefined;
      const values = known.map(({ field, value }) => ({ field, value: delay.value ?? value }));
      const met = checksOf(rules, profile, values).find(
        ({ facts, rule, value }) => facts.key === cause && meets(rule, value),
      );
      const newEnd = met && met.rule.delaySeconds !== delaySeconds && endOfDelay(met.rule, delay.since);
      if (newEnd && newEnd > alarms.now) return { again: newEnd };
      delays.end(delay);
      if (met) alarms.track({ ...met.facts, siteId, late: delay.late }, true);
      return undefined;
    });
  }

  private async withState<Result>(site: Site, work: (state: SiteState) => Result): Promise<Result> {
    const profile = await this.profiles.find(site.profileId);
    const known = await this.history.latestKnown(site.id);
    const stored = await this.store.load([site.id]);
    const at = this.clock.now();
    const alarms = new AlarmSet(stored.alarms, at);
    const delays = new DelaySet(stored.delays, at);
    const result = work({ profile, known, alarms, delays, rules: withOwnLimits(profile, stored.limits.get(site.id)) });
    await this.events.publish(await this.store.write({ entries: alarms.entries, delays: delays.changes, at }));
    return result;
  }
}

function isObsolete({ key, name, doubt }: Alarm, profile: Profile | undefined, known: Reading[]): boolean {
  const [type, subject = ''] = key.split(':');
  if (type === 'rule') return !profile?.alarms.some((rule) => causeOfRule(rule) === key);
  if (type === 'unreadable') return !priorityIfUnreadable(profile, subject);
  if (type !== 'input') return false;
  const input = inputOf(profile?.inputs ?? [], Number(subject));
  const wasRemoved = !profile?.inputs.includes(input) && name !== input.name;
  // The reading with the latest stamp says nothing about an alarm that is in doubt.
  if (doubt) return wasRemoved || input.alarmWhen === 'never';
  return wasRemoved || known.find(({ field }) => field === inputField(input.input))?.value !== input.alarmWhen;
}

/** The alarm waits for a screen to clear it, and its rule no longer names one. */
function waitsForLostScreen({ key, ends }: Alarm, rules: Rule[]): boolean {
  const rule = rules.find((candidate) => causeOfRule(candidate) === key);
  return rule?.type === 'screen' && rule.clearedBy.length === 0 && ends === 'with-condition';
}
