import { z } from 'zod';
import { given, type Query, type Sql, sql } from '../../../platform/database/sql';
import type { SignOfLife } from '../../../sites/sites.queries';

const watchRow = z.object({
  /** Silence before the site had a rule for it does not count. */
  since: z.date(),
  /** When its job runs. Any other job for the site is a leftover. */
  dueAt: z.date().nullable(),
  /** The last sign of life. Unlike the site's own record, it follows a clock that is set back. */
  heardAt: z.date().nullable(),
  silent: z.boolean(),
});
export type SilenceState = z.infer<typeof watchRow>;

export const watchOf = (siteId: number): Query<SilenceState> =>
  sql`SELECT * FROM silence_watches WHERE site_id = ${siteId}`.returning(watchRow);

export const upsertWatch = (siteId: number, { since, dueAt, silent }: Omit<SilenceState, 'heardAt'>): Sql => sql`
  INSERT INTO silence_watches (site_id, since, due_at, silent) VALUES (${siteId}, ${since}, ${dueAt}, ${silent})
  ON CONFLICT (site_id) DO UPDATE SET due_at = excluded.due_at, silent = excluded.silent`;

export const deleteWatch = (siteId: number): Sql => sql`DELETE FROM silence_watches WHERE site_id = ${siteId}`;

const heardRow = z.object({ siteId: z.number(), silent: z.boolean() });

/** Takes one sign for each site. */
export const noteSigns = (signs: SignOfLife[]): Query<z.infer<typeof heardRow>> =>
  sql`UPDATE silence_watches w SET heard_at = given.at FROM ${given(signs, { siteId: 'bigint', at: 'timestamptz' })}
    WHERE w.site_id = given.site_id AND w.site_id = ANY(${signs.map(({ siteId }) => siteId)})
    RETURNING w.site_id, silent`.returning(heardRow);

/** Gives the payload of a job for each site that was last heard from after `now`. */
export const restartWatches = (now: Date): Sql => sql`
  UPDATE silence_watches w SET heard_at = ${now}, due_at = ${now} FROM sites_view s
  WHERE s.id = w.site_id AND w.due_at IS NOT NULL AND coalesce(w.heard_at, greatest(w.since, s.last_heard_at)) > ${now}
  RETURNING jsonb_build_object('siteId', s.id) AS payload`;

/** A job for each site with a number that was heard from since its rhythm was last learnt, except for these profiles. */
export const rhythmsToLearn = (skippedProfileIds: number[]): Sql => sql`
  SELECT jsonb_build_object('siteId', s.id) AS payload FROM sites_view s LEFT JOIN site_rhythms r ON r.site_id = s.id
  WHERE s.phone IS NOT NULL AND s.last_heard_at IS DISTINCT FROM r.learnt_from
    AND (s.profile_id = ANY(${skippedProfileIds})) IS NOT TRUE`;
