import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { MINUTE, SECOND } from '../../../libs/time';
import { WatchesService } from '../../alarms/rules/silence/watches.service';
import { CommandSettingsService } from '../../commands/command-settings';
import { Database } from '../../platform/database/database';
import { NotFound } from '../../platform/errors';
import { Secrets } from '../../platform/secrets/secrets';
import { Installation } from '../../platform/settings/installation';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import { SitesService } from '../../sites/sites.service';
import { LinkProtocols } from '../link-protocols';
import type { LinkProtocol } from '../link-protocol';
import { enabledLinks } from '../remote-access.queries';
import { LinkState, SiteLink } from './link.entity';
import type { LinkPlan } from './link-plan';

const USUAL_POLL_MS = MINUTE;
const SHORTEST_DIAL_UP_POLL_MS = MINUTE;
const BATCH = 1000;

/** Loads links together with their sites, profiles and states. */
@Injectable()
export class LinkPlans {
  constructor(
    private readonly database: Database,
    private readonly profiles: ProfilesService,
    private readonly protocols: LinkProtocols,
    private readonly installation: Installation,
    private readonly secrets: Secrets,
    private readonly sites: SitesService,
    private readonly commandSettings: CommandSettingsService,
    watches: WatchesService,
  ) {
    watches.findPolledWith(() => this.polledSites());
  }

  async find(siteId: number): Promise<LinkPlan | undefined> {
    return (await this.load([siteId]))[0];
  }

  async get(siteId: number): Promise<LinkPlan> {
    const plan = await this.find(siteId);
    if (!plan) throw new NotFound('link of site', siteId);
    return plan;
  }

  /** In the order given, leaving out sites that have no link. */
  async load(siteIds: number[]): Promise<LinkPlan[]> {
    const plans: LinkPlan[] = [];
    for (let at = 0; at < siteIds.length; at += BATCH) plans.push(...(await this.batch(siteIds.slice(at, at + BATCH))));
    return plans;
  }

  /** Each refresh of a console asks for this, so only the few dial-up links are loaded in full. */
  private async polledSites(): Promise<number[]> {
    const links = await this.database.all(enabledLinks());
    const wired = links.filter(
      ({ lineType, kind, device }) => lineType !== 'dial-up' && !this.protocols.of(kind).whyMute?.(device),
    );
    const dialled = await this.load(links.filter(({ lineType }) => lineType === 'dial-up').map(({ id }) => id));
    return [...wired, ...dialled.filter(({ pollMs }) => pollMs !== null).map(({ link }) => link)].map(({ id }) => id);
  }

  private async batch(ids: number[]): Promise<LinkPlan[]> {
    const links = new Map(
      (await this.database.repository(SiteLink).findBy({ id: In(ids) })).map((one) => [one.id, one]),
    );
    if (links.size === 0) return [];
    const sites = await this.sites.withIds(ids);
    const stored = await this.database.repository(LinkState).findBy({ siteId: In(ids) });
    const states = new Map(stored.map((state) => [state.siteId, state]));
    const profiles = await this.profiles.ofSites([...sites.values()]);
    const withCallBlock = await this.commandSettings.switchedByCall(ids);
    const { timeZone } = await this.installation.get();
    return ids.flatMap((id) => {
      const [link, site] = [links.get(id), sites.get(id)];
      if (!link || !site) return [];
      const protocol = this.protocols.of(site.kind);
      const profile = profiles.get(site.profileId);
      const whyMute = protocol.whyMute?.(link.device);
      return {
        ...{ link, site, protocol, profile, whyMute },
        timeZone: site.timeZone ?? timeZone,
        state: states.get(id) ?? { siteId: id, polledAt: null, answeredAt: null, problem: null, memory: {} },
        password: () => (link.sealedPassword === null ? undefined : this.secrets.open(link.sealedPassword)),
        pollMs: whyMute || !link.enabled ? null : pollMsOf(link, protocol, profile),
        hasCallBlock:
          link.line.type === 'dial-up' && (withCallBlock.has(id) || protocol.mayHaveCallBlock?.(link.device) === true),
      };
    });
  }
}

/** Calls cost money, so none is made unless somebody has given an interval or the device needs it. */
function pollMsOf({ line, device, pollSeconds }: SiteLink, protocol: LinkProtocol, profile?: Profile): number | null {
  const chosen = (pollSeconds ?? profile?.pollSeconds ?? Infinity) * SECOND;
  const longest = protocol.longestPollMs?.(device) ?? Infinity;
  if (line.type !== 'dial-up') return Math.min(chosen === Infinity ? USUAL_POLL_MS : chosen, longest);
  const ms = Math.max(Math.min(chosen, longest), SHORTEST_DIAL_UP_POLL_MS);
  return ms === Infinity ? null : ms;
}
