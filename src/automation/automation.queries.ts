import { z } from 'zod';
import { type Query, type Sql, sql } from '../platform/database/sql';
import { sweepById } from '../platform/database/sweep.queries';

/** One site or one group. */
export interface SiteScope {
  siteId: number | null;
  group: string | null;
}

const siteRow = z.object({ id: z.number(), profileId: z.number().nullable(), timeZone: z.string().nullable() });

/** Only a few columns, since a group can have thousands of sites. */
export const sitesIn = ({ siteId, group }: SiteScope): Query<z.infer<typeof siteRow>> =>
  sql`SELECT id, profile_id, time_zone FROM sites_view WHERE id = ${siteId} OR "group" = ${group}
    ORDER BY name`.returning(siteRow);

export const otherSiteInZone = (siteId: number, group: string, timeZone: string | null): Sql =>
  sql`SELECT FROM sites_view
    WHERE id <> ${siteId} AND "group" = ${group} AND time_zone IS NOT DISTINCT FROM ${timeZone} LIMIT 1`;

/** Any number of transactions can hold it together. `Database.lock` with the same name waits for them all. */
export const takeSharedLock = (name: string): Sql =>
  sql`SELECT pg_advisory_xact_lock_shared(hashtextextended(${name}, 0))`;

export const sweepAutomationRuns = sweepById('automation_runs', (before) => sql`at < ${before}`);
