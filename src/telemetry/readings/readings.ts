import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import { Topic } from '../../platform/topic';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { Displays } from '../displays';
import { type FieldValue, type Observation, valuesOf } from '../observation';
import { ReadingStore, type Sequel } from './reading-store';

export type RecordedValue = FieldValue & Sequel;

export interface Recorded extends Observation {
  site: Site;
  profile?: Profile;
  /** With the inputs among them. */
  values: RecordedValue[];
  /** The screens that the site has shown since, if this display came late. */
  laterScreens: string[];
}

/** Where messages and polls meet: both are stored here, and the same rules run on both. */
@Injectable()
export class Readings {
  /** Not published for stored messages that are read again. */
  readonly recorded = new Topic<Recorded>();

  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly profiles: ProfilesService,
    private readonly store: ReadingStore,
    private readonly displays: Displays,
  ) {}

  /** For a poll's results. Whether they count as a sign of life is for the caller to say. */
  record({ site: { id }, ...observation }: Observation & { site: Pick<Site, 'id'> }): Promise<void> {
    return this.database.transaction(async () => {
      const site = await this.sites.get(id, { lock: true });
      await this.take(site, await this.profiles.find(site.profileId), observation);
    });
  }

  /** Like `record`, for a caller that holds the site's row and has its profile. */
  async take(site: Site, profile: Profile | undefined, observation: Observation): Promise<void> {
    const given = valuesOf(observation);
    const sequels = given.length > 0 ? await this.store.add(site.id, observation) : [];
    // A poll is always of the present. What seems later than it was stored before the clock was set back.
    const isPoll = observation.messageId === undefined;
    const byField = new Map(isPoll ? [] : sequels.map((sequel) => [sequel.field, sequel]));
    const values = given.map((value) => ({ late: false, overtakenAt: null, ...byField.get(value.field), ...value }));
    const laterScreens = await this.displays.show(site.id, observation);
    await this.recorded.publish({ ...observation, site, profile, values, laterScreens });
  }
}
