import { z } from 'zod';
import { given, prepared, type Query, type Sql, sql } from '../../platform/database/sql';
import type { RuleDelay } from './delay-set';
import type { LimitSettings } from './limits/limits.schema';

const delayRow = z.object({
  siteId: z.number(),
  cause: z.string(),
  since: z.date(),
  value: z.union([z.number(), z.string()]).nullable(),
  late: z.boolean(),
});

export const delaysOf = (siteIds: number[]): Query<RuleDelay> =>
  prepared`SELECT * FROM rule_delays WHERE site_id = ANY(${siteIds})`.returning(delayRow);

export const deleteDelays = (delays: RuleDelay[]): Sql => sql`
  DELETE FROM rule_delays d USING ${given(delays, { siteId: 'bigint', cause: 'text' })}
  WHERE (d.site_id, d.cause) = (given.site_id, given.cause)`;

const DELAY_COLUMNS = { siteId: 'bigint', cause: 'text', since: 'timestamptz', value: 'jsonb', late: 'boolean' };

export const upsertDelays = (delays: RuleDelay[]): Sql => sql`
  INSERT INTO rule_delays (site_id, cause, since, value, late) SELECT * FROM ${given(delays, DELAY_COLUMNS)}
  ON CONFLICT (site_id, cause) DO UPDATE SET since = excluded.since, value = excluded.value, late = excluded.late`;

const limitRow = z.object({ siteId: z.number(), cause: z.string(), override: z.record(z.string(), z.unknown()) });

export const limitsOf = (siteIds: number[]): Query<{ siteId: number; cause: string; override: LimitSettings }> =>
  prepared`SELECT * FROM site_limits WHERE site_id = ANY(${siteIds})`.returning(limitRow);

export const deleteLimits = (siteId: number): Sql => sql`DELETE FROM site_limits WHERE site_id = ${siteId}`;

export const insertLimits = (siteId: number, limits: { cause: string; override: LimitSettings }[]): Sql => sql`
  INSERT INTO site_limits (site_id, cause, override)
  SELECT ${siteId}, * FROM ${given(limits, { cause: 'text', override: 'jsonb' })}`;

/** The payload of a job for each site that has this profile. */
export const sitesWithProfile = (profileId: number): Sql =>
  sql`SELECT jsonb_build_object('siteId', id) AS payload FROM sites_view WHERE profile_id = ${profileId}`;
