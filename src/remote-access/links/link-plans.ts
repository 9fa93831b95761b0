import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { MINUTE, SECOND } from '../../../libs/time';
import { WatchesService } from '../../alarms/rules/silence/watches.service';
import { Database } from '../../platform/database/database';
import { NotFound } from '../../platform/errors';
import { Secrets } from '../../platform/secrets/secrets';
import { Installation } from '../../platform/settings/installation';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import { Site } from '../../sites/site.entity';
import { LinkProtocols } from '../link-protocols';
import type { LinkProtocol } from '../link-protocol';
import { SiteLink } from './link.entity';

export interface LinkState {
  polledAt: Date | null;
  answeredAt: Date | null;
  problem: string | null;
  memory: Record<string, unknown>;
}

/** A link with all that it takes to run it. */
export interface LinkPlan {
  link: SiteLink;
  site: Site;
  family: LinkProtocol;
  profile?: Profile;
  timeZone: string;
  state: LinkState;
  /** Opens the device's password. Only then does it matter whether this server has the right key. */
  password: () => string | undefined;
  /** Why the device does not speak the protocol, if so. */
  whyMute?: string;
  /** Null if it is polled only on demand. */
  pollMs: number | null;
  /** Whether a call from us may switch something at the site. */
  hasCallBlock: boolean;
}

const USUAL_POLL_MS = MINUTE;
const SHORTEST_DIAL_UP_POLL_MS = MINUTE;
const BATCH = 1000;

@Injectable()
export class LinkPlans {
  constructor(
    private readonly database: Database,
    private readonly profiles: ProfilesService,
    private readonly protocols: LinkProtocols,
    private readonly installation: Installation,
    private readonly secrets: Secrets,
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

  /** Asked at each refresh of a console, so only the few dial-up links are loaded whole. */
  private async polledSites(): Promise<number[]> {
    const links = await this.database.rows<Pick<SiteLink, 'id' | 'device'> & Pick<Site, 'kind'> & { dials: boolean }>(
      `SELECT id, device, kind, line->>'type' = 'dial-up' AS dials FROM site_links JOIN sites USING (id) WHERE enabled`,
    );
    const wired = links.filter(({ dials, kind, device }) => !dials && !this.protocols.of(kind).whyMute?.(device));
    const dialled = await this.load(links.filter(({ dials }) => dials).map(({ id }) => id));
    return [...wired, ...dialled.filter(({ pollMs }) => pollMs !== null).map(({ link }) => link)].map(({ id }) => id);
  }

  private async batch(ids: number[]): Promise<LinkPlan[]> {
    const links = byId(await this.database.repository(SiteLink).findBy({ id: In(ids) }));
    if (links.size === 0) return [];
    const sites = byId(await this.database.repository(Site).findBy({ id: In(ids) }));
    const states = byId(
      await this.database.rows<LinkState & { id: number }>(
        `SELECT site_id AS id, polled_at AS "polledAt", answered_at AS "answeredAt", problem, memory
         FROM link_states WHERE site_id = ANY($1)`,
        [ids],
      ),
    );
    const profiles = new Map<number | null, Profile | undefined>();
    for (const { profileId } of sites.values()) {
      if (!profiles.has(profileId)) profiles.set(profileId, await this.profiles.find(profileId));
    }
    const withCallBlock = byId(
      await this.database.rows<{ id: number }>(
        `SELECT site_id AS id FROM command_settings WHERE site_id = ANY($1) AND settings->'callers'->0 IS NOT NULL`,
        [ids],
      ),
    );
    const { timeZone } = await this.installation.get();
    return ids.flatMap((id) => {
      const [link, site] = [links.get(id), sites.get(id)];
      if (!link || !site) return [];
      const family = this.protocols.of(site.kind);
      const profile = profiles.get(site.profileId);
      const whyMute = family.whyMute?.(link.device);
      return {
        ...{ link, site, family, profile, whyMute },
        timeZone: site.timeZone ?? timeZone,
        state: states.get(id) ?? { polledAt: null, answeredAt: null, problem: null, memory: {} },
        password: () => (link.sealedPassword === null ? undefined : this.secrets.open(link.sealedPassword)),
        pollMs: whyMute || !link.enabled ? null : pollMsOf(link, family, profile),
        hasCallBlock:
          link.line.type === 'dial-up' && (withCallBlock.has(id) || family.mayHaveCallBlock?.(link.device) === true),
      };
    });
  }
}

function byId<Row extends { id: number }>(rows: Row[]): Map<number, Row> {
  return new Map(rows.map((row) => [row.id, row]));
}

/** Calls cost money, so none is made unless somebody has given an interval or the device needs it. */
function pollMsOf({ line, device, pollSeconds }: SiteLink, family: LinkProtocol, profile?: Profile): number | null {
  const chosen = (pollSeconds ?? profile?.pollSeconds ?? Infinity) * SECOND;
  const longest = family.longestPollMs?.(device) ?? Infinity;
  if (line.type !== 'dial-up') return Math.min(chosen === Infinity ? USUAL_POLL_MS : chosen, longest);
  const ms = Math.max(Math.min(chosen, longest), SHORTEST_DIAL_UP_POLL_MS);
  return ms === Infinity ? null : ms;
}
