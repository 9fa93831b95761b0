import { z } from 'zod';
import { idRow, type Query, sql } from '../../platform/database/sql';

export const sitesWith = (group?: string, siteId?: number): Query<{ id: number }> =>
  sql`SELECT id FROM sites_view
    WHERE (${group}::text IS NULL OR "group" = ${group}) AND (${siteId}::bigint IS NULL OR id = ${siteId})`.returning(
    idRow,
  );

const namedRow = z.object({
  siteId: z.number().nullable(),
  siteName: z.string().nullable(),
  name: z.string(),
  count: z.number(),
});
const staleRow = namedRow.extend({ id: z.number(), raisedAt: z.date() });

/** The oldest alarms that still stand. `count` is the number of all of them. */
export const staleAlarms = (before: Date, most: number, siteIds?: number[]): Query<z.infer<typeof staleRow>> =>
  sql`SELECT a.*, (SELECT name FROM sites_view WHERE id = site_id) AS site_name FROM (
      SELECT id, site_id, name, raised_at, count(*) OVER () FROM alarms_view
      WHERE closed_at IS NULL AND state IN ('unacknowledged', 'acknowledged') AND raised_at < ${before}
        AND (${siteIds}::bigint[] IS NULL OR site_id = ANY(${siteIds}))
      ORDER BY raised_at, id LIMIT ${most}) a
    ORDER BY raised_at, id`.returning(staleRow);

/** Adds the names of alarm and site to a ranking, and keeps its order. */
export const nameRanking = (alarmIds: number[], counts: number[]): Query<z.infer<typeof namedRow>> =>
  sql`SELECT a.site_id, s.name AS site_name, a.name, count
    FROM unnest(${alarmIds}::bigint[], ${counts}::int[]) WITH ORDINALITY AS ranked (id, count, place)
      JOIN alarms_view a USING (id) LEFT JOIN sites_view s ON s.id = a.site_id
    ORDER BY place`.returning(namedRow);
