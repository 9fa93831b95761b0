import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database';
import { Invalid } from '../../../platform/errors';
import { Topic } from '../../../platform/topic';
import { type Profile, ProfilesService } from '../../../profiles/profiles.service';
import { keyOfRule, type Rule } from '../../../profiles/sections/alarms.schema';
import type { Site } from '../../../sites/site.entity';
import { SitesService } from '../../../sites/sites.service';
import { causeOfRule } from '../causes';
import { deleteLimits, insertLimits, limitsOf } from '../rules.queries';
import { type Limits, type LimitSettings, type Overrides, SETTINGS } from './limits.schema';
import { type OwnLimits, withOwnLimits } from './own-limits';

/** A site's own limits, laid over those of its profile. */
@Injectable()
export class SiteLimits {
  readonly changed = new Topic<{ site: Site; causes: string[] }>();

  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly profiles: ProfilesService,
  ) {}

  /** The profile's rules as they hold for this site. */
  async rulesOf(siteId: number, profile: Profile | undefined): Promise<Rule[]> {
    if (!profile?.alarms.length) return [];
    return withOwnLimits(profile, await this.overridesOf(siteId));
  }

  /** By site id. A site without limits of its own is left out. */
  async of(siteIds: number[]): Promise<Map<number, OwnLimits>> {
    const bySite = new Map<number, OwnLimits>();
    for (const { siteId, cause, override } of await this.database.all(limitsOf(siteIds))) {
      bySite.set(siteId, (bySite.get(siteId) ?? new Map<string, LimitSettings>()).set(cause, override));
    }
    return bySite;
  }

  async list(siteId: number): Promise<Limits> {
    const overrides = await this.overridesOf(siteId);
    const items = (await this.rulesInProfile(await this.sites.get(siteId))).flatMap((rule) => {
      if (rule.type === 'screen' || rule.type === 'missed-call') return [];
      const profile = settingsOf(rule);
      const override = overrides.get(causeOfRule(rule)) ?? {};
      return [
        { field: null, ...rule, key: keyOfRule(rule), profile, override, effective: { ...profile, ...override } },
      ];
    });
    return { items };
  }

  replace(siteId: number, { overrides }: Overrides): Promise<Limits> {
    return this.database.transaction(async () => {
      const site = await this.sites.get(siteId, { lock: true });
      const before = await this.overridesOf(siteId);
      const after = byCause(overrides, await this.rulesInProfile(site));
      const rows = [...after].map(([cause, override]) => ({ cause, override }));
      await this.database.run(deleteLimits(siteId));
      await this.database.run(insertLimits(siteId, rows));
      const causes = [...before.keys(), ...after.keys()].filter(
        (cause) => !isDeepStrictEqual(before.get(cause), after.get(cause)),
      );
      await this.changed.publish({ site, causes });
      return this.list(siteId);
    });
  }

  private async rulesInProfile(site: Site): Promise<Rule[]> {
    return (await this.profiles.find(site.profileId))?.alarms ?? [];
  }

  private async overridesOf(siteId: number): Promise<OwnLimits> {
    return (await this.of([siteId])).get(siteId) ?? new Map();
  }
}

function settingsOf(rule: Rule): LimitSettings {
  return Object.fromEntries(Object.entries(rule).filter(([name]) => SETTINGS.some((setting) => setting === name)));
}

function byCause(overrides: Overrides['overrides'], rules: Rule[]): Map<string, LimitSettings> {
  const settings = new Map<string, LimitSettings>();
  overrides.forEach(({ key, ...override }, index) => {
    const rule = rules.find((candidate) => keyOfRule(candidate) === key);
    if (!rule) throw Invalid.field(`overrides.${index}.key`, `the site's profile has no rule "${key}"`);
    if (settings.has(causeOfRule(rule))) throw Invalid.field(`overrides.${index}.key`, `"${key}" is given twice`);
    const foreign = Object.keys(override).find((setting) => !(setting in rule));
    if (foreign)
      throw Invalid.field(`overrides.${index}.${foreign}`, `is no setting of a rule of the type ${rule.type}`);
    settings.set(causeOfRule(rule), override);
  });
  return settings;
}
