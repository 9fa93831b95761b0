import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { FLEET_LANE } from '../../alarms/rules/fleet-lane';
import { sql } from '../../platform/database/sql';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { Secrets } from '../../platform/secrets/secrets';
import type { NewSite } from '../../sites/sites.schema';
import { SitesService } from '../../sites/sites.service';

const SITES_A_STATEMENT = 1000;

/**
 * Adds a whole fleet. What follows from a new site (its silence watch, its schedules, its earlier messages) is left to
 * a job for each: in the import's own transaction it would take minutes, and keep schedules locked for as long.
 */
@Injectable()
export class NewSites {
  private readonly announcements: JobQueue<{ siteId: number }>;

  constructor(
    private readonly secrets: Secrets,
    private readonly clock: Clock,
    sites: SitesService,
    jobs: Jobs,
  ) {
    const announce = async ({ siteId }: { siteId: number }): Promise<void> => {
      const site = await sites.lock(siteId);
      if (site) await sites.saved.publish({ site });
    };
    this.announcements = jobs.define('announce-imported-site', announce, { ...FLEET_LANE, name: 'imports' });
  }

  /** The sites have been checked, and their numbers are in the form that is stored. */
  async add(sites: NewSite[]): Promise<void> {
    for (let from = 0; from < sites.length; from += SITES_A_STATEMENT) {
      const records = sites
        .slice(from, from + SITES_A_STATEMENT)
        .map(({ smrPassword, ...site }) => ({ ...site, sealed: smrPassword && this.secrets.seal(smrPassword) }));
      await this.announcements.addForEach(
        sql`INSERT INTO sites (name, kind, phone, "group", time_zone, profile_id, sealed_smr_password, notes, created_at)
         SELECT name, kind, phone, "group", "timeZone", "profileId", sealed, coalesce(notes, ''), ${this.clock.now()}
         FROM json_to_recordset(${JSON.stringify(records)}) AS given (
           name text, kind text, phone text, "group" text, "timeZone" text, "profileId" bigint, sealed text, notes text)
         RETURNING jsonb_build_object('siteId', id) AS payload`,
      );
    }
  }
}
