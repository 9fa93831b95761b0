import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { containing, Database, explaining } from '../platform/database/database';
import { Conflict, NotFound } from '../platform/errors';
import { mapPage, type Page, paginate } from '../platform/http';
import { Topic } from '../platform/topic';
import { fieldsOf } from './fields';
import { ProfileRecord } from './profile.entity';
import type { ProfileDocument, ProfileQuery, ProfileSummary, ProfileView } from './profile.schema';
import { ScreenMatcher } from './screens/screen-matcher';
import type { FieldInfo } from './sections/section';

/** A saved profile, ready for use. All callers share the one object, so none may change it. */
export interface Profile extends ProfileDocument {
  id: number;
  revision: string;
  updatedAt: Date;
  fields: Map<string, FieldInfo>;
  matcher: ScreenMatcher;
}

interface Row extends Pick<ProfileRecord, 'revision' | 'updatedAt'> {
  document: ProfileDocument | null;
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

  /** Asks for the revision every time, so it is as right as the transaction's own view, on any server. */
  async find(id: number | null): Promise<Profile | undefined> {
    if (id === null) return undefined;
    const cached = this.cache.get(id);
    const row = await this.database.row<Row>(
      `SELECT revision, updated_at AS "updatedAt", CASE WHEN revision IS DISTINCT FROM $2 THEN document END AS document
       FROM profiles WHERE id = $1`,
      [id, cached?.revision],
    );
    if (!row) return undefined;
    const { document, ...stamp } = row;
    if (!document) return cached;
    const profile = {
      ...document,
      ...stamp,
      id,
      fields: fieldsOf(document),
      matcher: new ScreenMatcher(document.screens),
    };
    this.cache.set(id, profile);
    return profile;
  }

  async all(): Promise<Profile[]> {
    const profiles: Profile[] = [];
    const stored = await this.database.rows<Pick<Profile, 'id' | 'revision'>>(
      'SELECT id, revision FROM profiles ORDER BY id',
    );
    for (const { id, revision } of stored) {
      const cached = this.cache.get(id);
      const profile = cached?.revision === revision ? cached : await this.find(id);
      if (profile) profiles.push(profile);
    }
    return profiles;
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
    const uses = await this.database.rows<{ id: number; sites: number }>(
      'SELECT profile_id AS id, count(*) AS sites FROM sites WHERE profile_id = ANY($1) GROUP BY 1',
      [found.items.map(({ id }) => id)],
    );
    const sites = new Map(uses.map((use) => [use.id, use.sites]));
    return mapPage(found, (profile) => ({ ...profile, sites: sites.get(profile.id) ?? 0 }));
  }

  /** The document must have passed `profileDocumentSchema`. */
  create(document: ProfileDocument): Promise<Profile> {
    return this.database.transaction(async () => {
      const { id } = await this.database.repository(ProfileRecord).save(this.columnsOf(document));
      return this.announce(id);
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
      return this.announce(id, before);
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

  private async announce(id: number, before?: Profile): Promise<Profile> {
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
