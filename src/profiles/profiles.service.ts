import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Clock } from '../../libs/time';
import type { ScreenMatcher } from '../devices/device-families';
import { containing, Database, explaining } from '../platform/database/database';
import { Conflict, NotFound } from '../platform/errors';
import { mapPage, type Page, paginate } from '../platform/http';
import { Topic } from '../platform/topic';
import { fieldsOf } from './fields';
import { ProfileRecord } from './profile.entity';
import type { ProfileDocument, ProfileQuery, ProfileSummary, ProfileView } from './profile.schema';
import { revisions, sitesOfEach } from './profiles.queries';
import { screenMatcherOf } from './sections/screens.schema';
import type { FieldInfo } from './sections/section';

/** A saved profile, ready for use. All callers share the one object, so none may change it. */
export interface Profile extends ProfileDocument {
  id: number;
  revision: string;
  updatedAt: Date;
  fields: Map<string, FieldInfo>;
  matcher: ScreenMatcher;
}

@Injectable()
export class ProfilesService {
  /** `before` is missing for a new profile. */
  readonly saved = new Topic<{ profile: Profile; before?: Profile }>();
  private readonly cache = new Map<number, Profile>();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  async find(id: number | null): Promise<Profile | undefined> {
    return id === null ? undefined : (await this.current([id]))[0];
  }

  all(): Promise<Profile[]> {
    return this.current();
  }

  /** The profiles of these sites, by profile id. */
  async ofSites(sites: { profileId: number | null }[]): Promise<Map<number | null, Profile>> {
    const ids = [...new Set(sites.flatMap(({ profileId }) => profileId ?? []))];
    return new Map((ids.length > 0 ? await this.current(ids) : []).map((profile) => [profile.id, profile]));
  }

  async get(id: number): Promise<Profile> {
    const profile = await this.find(id);
    if (!profile) throw new NotFound('profile', id);
    return profile;
  }

  async documentOf(id: number): Promise<ProfileDocument> {
    return (await this.database.get(ProfileRecord, id, 'profile')).document;
  }

  async list({ search, kind, ...page }: ProfileQuery): Promise<Page<ProfileSummary>> {
    const query = this.database.repository(ProfileRecord).createQueryBuilder('profile');
    query.select(['profile.id', 'profile.name', 'profile.kind', 'profile.updatedAt']);
    if (search) query.andWhere('profile.name ILIKE :search', { search: containing(search) });
    if (kind) query.andWhere({ kind });
    const found = await paginate(query, page, 'name');
    const uses = await this.database.all(sitesOfEach(found.items.map(({ id }) => id)));
    const sites = new Map(uses.map((use) => [use.id, use.sites]));
    return mapPage(found, (profile) => ({ ...profile, sites: sites.get(profile.id) ?? 0 }));
  }

  /** The document must have passed `profileDocumentSchema`. */
  create(document: ProfileDocument): Promise<Profile> {
    return this.database.transaction(async () => {
      const { id } = await this.database.repository(ProfileRecord).save(this.columnsOf(document));
      return this.publishSaved(id);
    });
  }

  /** With the `revision` that was edited, it does not overwrite what somebody else has saved since. */
  replace(id: number, document: ProfileDocument, revision?: string): Promise<Profile> {
    return this.database.transaction(async () => {
      await this.database.get(ProfileRecord, id, 'profile', { lock: true });
      const before = await this.get(id);
      if (revision && revision !== before.revision) {
        throw new Conflict(
          'This profile was changed after you opened it. Load it again, and repeat your changes.',
          'revision',
        );
      }
      await this.database
        .repository(ProfileRecord)
        .save({ id, ...this.columnsOf(document) })
        .catch(
          explaining({ sites_profile: new Conflict('The kind cannot change while sites use the profile.', 'kind') }),
        );
      return this.publishSaved(id, before);
    });
  }

  async remove(id: number): Promise<void> {
    await this.get(id);
    await this.database
      .repository(ProfileRecord)
      .delete(id)
      .catch(explaining({ sites_profile: new Conflict('Sites use this profile. Give them another one first.') }));
    this.cache.delete(id);
  }

  /** Reads the revisions every time, so that a profile which any server has changed is loaded again. */
  private async current(ids?: number[]): Promise<Profile[]> {
    const stored = await this.database.all(revisions(ids));
    const profiles = new Map(stored.map(({ id }) => [id, this.cache.get(id)]));
    const stale = stored.filter(({ id, revision }) => profiles.get(id)?.revision !== revision).map(({ id }) => id);
    const records = stale.length > 0 ? await this.database.repository(ProfileRecord).findBy({ id: In(stale) }) : [];
    for (const { id, revision, updatedAt, document } of records) {
      const compiled = { fields: fieldsOf(document), matcher: screenMatcherOf(document) };
      const profile = { ...document, ...compiled, id, revision, updatedAt };
      profiles.set(id, profile);
      this.cache.set(id, profile);
    }
    return [...profiles.values()].filter((profile) => profile !== undefined);
  }

  private async publishSaved(id: number, before?: Profile): Promise<Profile> {
    const profile = await this.get(id);
    await this.saved.publish({ profile, before });
    return profile;
  }

  private columnsOf(document: ProfileDocument): Omit<ProfileRecord, 'id'> {
    return { name: document.name, kind: document.kind, document, revision: randomUUID(), updatedAt: this.clock.now() };
  }
}

export function viewOfProfile(profile: Profile): ProfileView {
  return { ...profile, fields: [...profile.fields.values()] };
}
