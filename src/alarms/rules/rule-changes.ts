import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { Jobs } from '../../platform/jobs/jobs';
import { inputOf } from '../../profiles/conditions';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import { inputField } from '../../profiles/sections/inputs.schema';
import { lockedSite } from '../../sites/locked-site';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { ReadingHistory } from '../../telemetry/readings/reading-history';
import type { Alarm } from '../alarm.entity';
import { AlarmsService } from '../alarms.service';
import { AlarmJournal } from '../journal/alarm-journal';
import { causeOfRule } from './causes';
import { FLEET_LANE } from './fleet-lane';
import { SiteLimits } from './limits/site-limits';
import { SilenceWatch } from './silence/silence-watch';
import { SiteAlarms } from './site-alarms';
import { priorityIfUnreadable } from './unreadable-fields';
import { ValueRules } from './value-rules';

const basisOfRules = ({ alarms, inputs, fields }: Profile): unknown[] => [alarms, inputs, fields];

/** Brings a site's alarms into line when its profile or its limits change, so that none stays open for ever. */
@Injectable()
export class RuleChanges {
  constructor(
    private readonly profiles: ProfilesService,
    private readonly alarms: AlarmsService,
    private readonly journal: AlarmJournal,
    private readonly valueRules: ValueRules,
    private readonly silence: SilenceWatch,
    private readonly history: ReadingHistory,
    private readonly clock: Clock,
    database: Database,
    sites: SitesService,
    limits: SiteLimits,
    jobs: Jobs,
  ) {
    const reviewLater = async ({ siteId }: { siteId: number }): Promise<void> => {
      const site = await lockedSite(database, siteId);
      if (site) await this.review(site);
    };
    const reviews = jobs.define('review-rules', reviewLater, FLEET_LANE);
    profiles.saved.subscribe(async ({ profile, before }) => {
      if (!before || isDeepStrictEqual(basisOfRules(profile), basisOfRules(before))) return;
      const ofItsSites = `SELECT jsonb_build_object('siteId', id) AS payload FROM sites WHERE profile_id = $1`;
      await reviews.addForEach(ofItsSites, [profile.id]);
    });
    sites.saved.subscribe(async ({ site, before }) => {
      if (before && (site.profileId !== before.profileId || site.kind !== before.kind)) await this.review(site);
      else if (!before && site.profileId !== null) await this.silence.review(site);
    });
    limits.changed.subscribe(({ site, causes }) => this.review(site, causes));
  }

  private async review(site: Site, mayRaise?: string[]): Promise<void> {
    const profile = await this.profiles.find(site.profileId);
    for (const alarm of await this.alarms.activeOf(site.id)) {
      if (await this.isObsolete(site, alarm, profile)) {
        await this.alarms.clear(alarm, { detail: 'Its rule was changed or removed.', clearedBy: 'edit' });
      } else await this.allowClearingByHand(alarm, profile);
    }
    const alarms = await SiteAlarms.of(this.alarms, site.id, { at: this.clock.now() });
    await this.valueRules.review(alarms, profile, mayRaise);
    await this.silence.review(site);
  }

  private async isObsolete(site: Site, { key, name, doubt }: Alarm, profile: Profile | undefined): Promise<boolean> {
    const [family, subject = ''] = key.split(':');
    if (family === 'rule') return !profile?.alarms.some((rule) => causeOfRule(rule) === key);
    if (family === 'unreadable') return !priorityIfUnreadable(profile, subject);
    if (family !== 'input') return false;
    const input = inputOf(profile?.inputs ?? [], Number(subject));
    const wasRemoved = !profile?.inputs.includes(input) && name !== input.name;
    // The reading with the latest stamp says nothing about an alarm that is in doubt.
    if (doubt) return wasRemoved || input.alarmWhen === 'never';
    const last = (await this.history.latestKnown(site.id)).find(({ field }) => field === inputField(input.input));
    return wasRemoved || last?.value !== input.alarmWhen;
  }

  /** For an alarm that waits for a screen which its rule no longer names. */
  private async allowClearingByHand(alarm: Alarm, profile: Profile | undefined): Promise<void> {
    const rule = profile?.alarms.find((candidate) => causeOfRule(candidate) === alarm.key);
    if (rule?.type !== 'screen' || rule.clearedBy.length > 0 || alarm.ends !== 'with-condition') return;
    await this.alarms.amend(alarm, { ends: 'by-hand' });
    await this.journal.add(alarm.id, 'changed', { text: 'Its rule was changed: it is now cleared by hand.' });
  }
}
