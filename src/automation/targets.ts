import { Injectable } from '@nestjs/common';
import { CommandPlanner } from '../commands/command-planner';
import { Database } from '../platform/database/database';
import { Invalid } from '../platform/errors';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { type SiteScope, sitesIn } from './automation.queries';
import type { AutomationAction, FleetPreview } from './automation.schema';

const MOST_PREVIEWED = 200;

/** The sites that a schedule or a rule concerns. */
@Injectable()
export class AutomationTargets {
  constructor(
    private readonly database: Database,
    private readonly planner: CommandPlanner,
    private readonly sites: SitesService,
  ) {}

  async check({ siteId, group }: SiteScope, field = 'siteId'): Promise<void> {
    if ((siteId === null) === (group === null)) throw Invalid.field(field, 'give either a site or a group');
    if (await this.database.first(sitesIn({ siteId, group }))) return;
    throw siteId === null ? Invalid.field('group', 'has no sites') : Invalid.field(field, `there is no site ${siteId}`);
  }

  /** Refuses an action that the profile of any of these sites does not know. */
  async checkAction(scope: SiteScope, action: AutomationAction): Promise<void> {
    const all = await this.database.all(sitesIn(scope));
    const oneOfEachProfile = new Map(all.map(({ id, profileId }) => [profileId, id]));
    for (const site of (await this.sites.withIds([...oneOfEachProfile.values()])).values()) {
      await this.planner.contentOf(site, action).catch((error: unknown) => {
        if (!(error instanceof Invalid)) throw error;
        throw new Invalid(
          error.fields.map(({ field, message }) => ({
            field: `action.${field}`,
            message: `${message} (${site.name})`,
          })),
        );
      });
    }
  }

  async preview(
    scope: SiteScope,
    action: AutomationAction,
    nextRunsOf?: (site: Site) => Promise<Date[]>,
  ): Promise<FleetPreview> {
    const ids = (await this.database.all(sitesIn(scope))).map(({ id }) => id);
    const shown = await this.sites.withIds(ids.slice(0, MOST_PREVIEWED));
    const items: FleetPreview['items'] = [];
    for (const site of ids.flatMap((id) => shown.get(id) ?? []))
      items.push({ ...(await this.planner.preview(site, action)), nextRuns: await nextRunsOf?.(site) });
    return { sites: ids.length, items };
  }

  /** The conditions that find the schedules or rules of a site, also those of its group. */
  async scopesOf(siteId: number): Promise<({ siteId: number } | { group: string })[]> {
    const group = (await this.sites.withIds([siteId])).get(siteId)?.group;
    return group ? [{ siteId }, { group }] : [{ siteId }];
  }
}

export function covers({ siteId, group }: SiteScope, site: Site): boolean {
  return siteId === null ? site.group === group : site.id === siteId;
}

/** The scope after these changes: naming a site drops the group, and the other way round. */
export function scopeAfter(stored: SiteScope, { siteId, group }: Partial<SiteScope>): SiteScope {
  return {
    siteId: siteId === undefined ? (group ? null : stored.siteId) : siteId,
    group: group === undefined ? (siteId ? null : stored.group) : group,
  };
}

/** Such a change is always accepted, even if the sites or their commands no longer exist. */
export function onlySwitchesOff(changes: { enabled?: boolean }): boolean {
  return changes.enabled === false && Object.keys(changes).length === 1;
}
