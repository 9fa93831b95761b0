import { Injectable } from '@nestjs/common';
import { In, type SelectQueryBuilder } from 'typeorm';
import { Clock } from '../../libs/time';
import { ClockWatch } from '../platform/clock-watch';
import { containing, Database, explaining } from '../platform/database/database';
import { Conflict, Invalid } from '../platform/errors';
import { mapPage, type Page, paginate } from '../platform/http';
import { Secrets, WrongSecretKey } from '../platform/secrets/secrets';
import { Installation } from '../platform/settings/installation';
import { Topic } from '../platform/topic';
import { ProfilesService } from '../profiles/profiles.service';
import { PhoneNumbers } from './phone-numbers';
import { Site } from './site.entity';
import type { Groups, NewSite, SiteChanges, SiteQuery, SiteView } from './sites.schema';

const refuseClash = explaining({
  sites_phone_key: new Conflict('Another site has this number.', 'phone'),
  sites_profile: new Conflict('The profile has just been changed or removed.', 'profileId'),
});

const SHORTEST_FULL_NUMBER = '+12345678'.length;

@Injectable()
export class SitesService {
  /** `before` is missing for a new site. */
  readonly saved = new Topic<{ site: Site; before?: Site }>();
  /** Published while the site is still there. */
  readonly removing = new Topic<Site>();
  /** Any sign of life: a message, a call, an answered poll. */
  readonly heard = new Topic<{ site: Site; at: Date }>();

  constructor(
    private readonly database: Database,
    private readonly numbers: PhoneNumbers,
    private readonly profiles: ProfilesService,
    private readonly installation: Installation,
    private readonly secrets: Secrets,
    private readonly clock: Clock,
    clockWatch: ClockWatch,
  ) {
    clockWatch.caughtUp.subscribe((now) =>
      database.rows('UPDATE sites SET last_heard_at = $1 WHERE last_heard_at > $1', [now]),
    );
  }

  get(id: number, options?: { lock: boolean }): Promise<Site> {
    return this.database.get(Site, id, 'site', options);
  }

  /** The site behind a number as the network gave it. */
  async findByNumber(given: string): Promise<Site | undefined> {
    const candidates = await this.numbers.candidates(given);
    const sites = await this.database
      .repository(Site)
      .createQueryBuilder('site')
      .where('site.phone = ANY(:candidates)', { candidates })
      .getMany();
    return candidates.flatMap((phone) => sites.filter((site) => site.phone === phone))[0];
  }

  /** Some networks ignore surplus digits, so an SMS to this stored number may reach that site. */
  async findByStartOf(number: string): Promise<Site | undefined> {
    const starts = Array.from(number, (_, length) => number.slice(0, length)).slice(SHORTEST_FULL_NUMBER);
    return (await this.database.repository(Site).findOneBy({ phone: In(starts) })) ?? undefined;
  }

  async list(query: SiteQuery): Promise<Page<SiteView>> {
    return mapPage(await paginate(this.matching(query), query, 'name'), viewOfSite);
  }

  /** The sites that a list's filters leave, under the alias `site`. */
  matching({ search, group, kind, profileId }: SiteQuery): SelectQueryBuilder<Site> {
    const query = this.database.repository(Site).createQueryBuilder('site');
    if (search) {
      query.andWhere(`concat_ws(' ', site.name, site.phone, site.group) ILIKE :search`, { search: containing(search) });
    }
    if (group) query.andWhere('site.group = :group', { group });
    if (kind) query.andWhere('site.kind = :kind', { kind });
    if (profileId) query.andWhere({ profileId });
    return query;
  }

  async groups(): Promise<Groups> {
    const items = await this.database.rows<Groups['items'][number]>(
      `SELECT "group" AS name, count(*) AS sites FROM sites WHERE "group" IS NOT NULL GROUP BY 1 ORDER BY lower("group")`,
    );
    return { items };
  }

  create(fields: NewSite): Promise<Site> {
    const blank = {
      profileId: null,
      phone: null,
      group: null,
      timeZone: null,
      notes: '',
      sealedSmrPassword: null,
      lastHeardAt: null,
    };
    return this.database.transaction(async () => {
      const site = Object.assign(new Site(), blank, await this.columnsOf(fields), { createdAt: this.clock.now() });
      await this.checkProfile(site);
      await this.database.repository(Site).insert(site).catch(refuseClash);
      await this.saved.publish({ site });
      return site;
    });
  }

  update(id: number, changes: SiteChanges): Promise<Site> {
    return this.database.transaction(async () => {
      const before = await this.get(id, { lock: true });
      const site = Object.assign(new Site(), before, await this.columnsOf(changes));
      await this.checkProfile(site);
      await this.database.repository(Site).save(site).catch(refuseClash);
      await this.saved.publish({ site, before });
      return site;
    });
  }

  /** Its messages stay, as from an unknown number; all else that belongs to it goes. */
  remove(id: number): Promise<void> {
    return this.database.transaction(async () => {
      await this.removing.publish(await this.get(id, { lock: true }));
      await this.database.repository(Site).delete(id);
    });
  }

  /** `at` is when it arrived, whatever it is stamped with. Also locks the site's row, so that all servers handle one site's news in turn. */
  async markHeard(site: Site, at: Date): Promise<void> {
    await this.database.rows('UPDATE sites SET last_heard_at = greatest(last_heard_at, $2) WHERE id = $1', [
      site.id,
      at,
    ]);
    await this.heard.publish({ site, at });
  }

  smrPasswordOf(site: Site): string | undefined {
    return site.sealedSmrPassword === null ? undefined : this.secrets.open(site.sealedSmrPassword);
  }

  /** Of one site, or of all. Those that another key has sealed are left out: they have a warning of their own. */
  async smrPasswords(siteId?: number): Promise<Set<string>> {
    const found = await this.database.rows<{ sealed: string }>(
      `SELECT sealed_smr_password AS sealed FROM sites
       WHERE sealed_smr_password IS NOT NULL AND ($1::bigint IS NULL OR id = $1)`,
      [siteId],
    );
    const passwords = new Set<string>();
    for (const { sealed } of found) {
      try {
        passwords.add(this.secrets.open(sealed));
      } catch (error) {
        if (!(error instanceof WrongSecretKey)) throw error;
      }
    }
    return passwords;
  }

  async timeZoneOf(site: Site | undefined): Promise<string> {
    return site?.timeZone ?? (await this.installation.get()).timeZone;
  }

  /** The names of the sites that these rows belong to, for a list. */
  async namesOf(rows: { siteId: number | null }[]): Promise<Map<number | null, string>> {
    const ids = rows.map((row) => row.siteId);
    const found = await this.database.rows<Pick<Site, 'id' | 'name'>>('SELECT id, name FROM sites WHERE id = ANY($1)', [
      ids,
    ]);
    return new Map(found.map(({ id, name }) => [id, name]));
  }

  private async checkProfile({ profileId, kind }: Site): Promise<void> {
    if (profileId === null) return;
    const profile = await this.profiles.find(profileId);
    if (!profile) throw Invalid.field('profileId', `there is no profile ${profileId}`);
    if (profile.kind !== kind)
      throw Invalid.field('profileId', `is a profile for the kind ${profile.kind}, not ${kind}`);
  }

  private async columnsOf({ phone, smrPassword, ...plain }: SiteChanges): Promise<Partial<Site>> {
    const columns: Partial<Site> = plain;
    if (phone !== undefined) columns.phone = phone && (await this.numbers.parse(phone, 'phone'));
    if (smrPassword !== undefined) columns.sealedSmrPassword = smrPassword && this.secrets.seal(smrPassword);
    return columns;
  }
}

export function viewOfSite({ sealedSmrPassword, ...site }: Site): SiteView {
  return { ...site, hasSmrPassword: sealedSmrPassword !== null };
}
