import { z } from 'zod';
import { given, prepared, type Query, type Sql, sql } from '../../../platform/database/sql';
import type { SignOfLife } from '../../../sites/sites.queries';
import { type Rhythm } from './rhythm';

const watchRow = z.object({
  /** Silence before the site had a rule for it does not count. */
  since: z.date(),
  /** When its job runs. Any other job for the site is a leftover. */
  dueAt: z.date().nullable(),
  /** The last sign of life. Unlike the site's own record, it follows a clock that is set back. */
  heardAt: z.date().nullable(),
  silent: z.boolean(),
});
type SilenceState = z.infer<typeof watchRow>;

export const watchOf = (siteId: number): Query<SilenceState> =>
  sql`SELECT * FROM silence_watches WHERE site_id = ${siteId}`.returning(watchRow);

export const upsertWatch = (siteId: number, { since, dueAt, silent }: Omit<SilenceState, 'heardAt'>): Sql => sql`
  INSERT INTO silence_watches (site_id, since, due_at, silent) VALUES (${siteId}, ${since}, ${dueAt}, ${silent})
  ON CONFLICT (site_id) DO UPDATE SET due_at = excluded.due_at, silent = excluded.silent`;

export const deleteWatch = (siteId: number): Sql => sql`DELETE FROM silence_watches WHERE site_id = ${siteId}`;

const heardRow = z.object({ siteId: z.number(), silent: z.boolean() });

/** Takes one sign for each site. */
export const noteSigns = (signs: SignOfLife[]): Query<z.infer<typeof heardRow>> =>
  prepared`UPDATE silence_watches w SET heard_at = given.at FROM ${given(signs, { siteId: 'bigint', at: 'timestamptz' })}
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

const rhythmRow = z.object({
  enabled: z.boolean(),
  everyMinutes: z.number().nullable(),
  silentMinutes: z.number().nullable(),
});

export const rhythmOfSite = (siteId: number): Query<z.infer<typeof rhythmRow>> =>
  sql`SELECT * FROM site_rhythms WHERE site_id = ${siteId}`.returning(rhythmRow);

export const switchRhythm = (siteId: number, enabled: boolean): Sql => sql`
  INSERT INTO site_rhythms (site_id, enabled) VALUES (${siteId}, ${enabled})
  ON CONFLICT (site_id) DO UPDATE SET enabled = excluded.enabled`;

export const saveRhythm = (siteId: number, rhythm: Rhythm | undefined, learntFrom: Date | null): Sql => sql`
  INSERT INTO site_rhythms (site_id, every_minutes, silent_minutes, learnt_from)
  VALUES (${siteId}, ${rhythm?.everyMinutes}, ${rhythm?.silentMinutes}, ${learntFrom})
  ON CONFLICT (site_id) DO UPDATE
  SET every_minutes = excluded.every_minutes, silent_minutes = excluded.silent_minutes, learnt_from = excluded.learnt_from`;

const timeRow = z.object({ at: z.date() });

/** A reply to a command is left out, since it does not follow the site's own rhythm. */
export const lastSigns = (siteId: number, withCalls: boolean, limit: number): Query<z.infer<typeof timeRow>> =>
  sql`(SELECT at FROM messages_view WHERE site_id = ${siteId} AND direction = 'in' AND meaning <> 'reply'
      ORDER BY at DESC LIMIT ${limit})
    UNION ALL
    (SELECT created_at FROM calls_view WHERE ${withCalls} AND site_id = ${siteId} AND direction = 'in'
      ORDER BY id DESC LIMIT ${limit})
    ORDER BY at DESC LIMIT ${limit}`.returning(timeRow);

const unwatchedRow = z.object({ name: z.string(), total: z.number() });

/** The first sites that nothing watches for silence, and that nobody has chosen to leave unwatched. */
export const unwatchedSites = (polledIds: number[], limit: number): Query<z.infer<typeof unwatchedRow>> =>
  sql`SELECT name, count(*) OVER () AS total FROM sites_view s
    WHERE NOT EXISTS (SELECT FROM silence_watches WHERE site_id = s.id)
      AND NOT EXISTS (SELECT FROM site_rhythms WHERE site_id = s.id AND NOT enabled)
      AND NOT EXISTS (SELECT FROM unnest(${polledIds}::bigint[]) AS polled WHERE polled = s.id)
    ORDER BY id LIMIT ${limit}`.returning(unwatchedRow);

const modemRow = z.object({ modemId: z.number().nullable() });

export const lastModemOf = (siteId: number): Query<z.infer<typeof modemRow>> =>
  sql`SELECT modem_id FROM messages_view WHERE site_id = ${siteId} AND direction = 'in'
    ORDER BY at DESC LIMIT 1`.returning(modemRow);
