import { z } from 'zod';
import { type Query, sql } from '../../platform/database/sql';

export type Position = [at: Date, ordinal: number, seriesId: number];

export interface ReadingFilter {
  field?: string;
  from?: Date;
  to?: Date;
}

const COLUMNS = sql`field, coalesce(to_jsonb(number), to_jsonb(text)) AS value, problem, at, message_id`;

const readingRow = z.object({
  field: z.string(),
  value: z.union([z.number(), z.string()]).nullable(),
  problem: z.string().nullable(),
  at: z.date(),
  messageId: z.number().nullable(),
});

const siteReadingRow = readingRow.extend({ siteId: z.number() });
export type SiteReading = z.infer<typeof siteReadingRow>;

export const lastOfEachField = (siteIds: number[], { withValue }: { withValue: boolean }): Query<SiteReading> =>
  sql`SELECT site_id, ${COLUMNS} FROM series, LATERAL (
      SELECT * FROM readings WHERE series_id = series.id AND ${withValue ? sql`problem IS NULL` : sql`true`}
      ORDER BY at DESC, ordinal DESC LIMIT 1) AS last
    WHERE site_id = ANY(${siteIds}) ORDER BY series.id`.returning(siteReadingRow);

const listedRow = readingRow.extend({ ordinal: z.number(), seriesId: z.number() });
export type ListedReading = z.infer<typeof listedRow>;

/** Takes the first rows of each field from the index, and merges them. */
export function readingsOf(
  siteId: number,
  { field, from, to }: ReadingFilter,
  { oldestFirst, limit, after }: { oldestFirst: boolean; limit: number; after?: Position },
): Query<ListedReading> {
  const [order, beyond, atOrBeyond] = oldestFirst ? [sql`ASC`, sql`>`, sql`>=`] : [sql`DESC`, sql`<`, sql`<=`];
  const onwards = after
    ? sql`at ${atOrBeyond} ${after[0]} AND (at, ordinal, series_id) ${beyond} (${after[0]}, ${after[1]}, ${after[2]})`
    : sql`true`;
  return sql`SELECT ${COLUMNS}, ordinal, series_id FROM (
      SELECT field, reading.* FROM series, LATERAL (
        SELECT * FROM readings
        WHERE series_id = series.id AND at >= ${from ?? '-infinity'} AND at < ${to ?? 'infinity'} AND ${onwards}
        ORDER BY at ${order}, ordinal ${order} LIMIT ${limit}) AS reading
      WHERE site_id = ${siteId} AND field = coalesce(${field}, field)
      ORDER BY at ${order}, ordinal ${order}, series_id ${order} LIMIT ${limit}) AS merged`.returning(listedRow);
}

const trendRow = z.object({ at: z.date(), min: z.number(), max: z.number(), mean: z.number(), count: z.number() });

/** `summaryHours` names the summaries to read. Without it, the readings themselves are read. */
export function trendOf(
  siteId: number,
  field: string,
  { from, to, stepSeconds, summaryHours }: { from: Date; to: Date; stepSeconds: number; summaryHours?: number },
): Query<z.infer<typeof trendRow>> {
  const source = summaryHours
    ? sql`SELECT * FROM reading_summaries WHERE hours = ${summaryHours}`
    : sql`SELECT series_id, at, number AS min, number AS max, number AS sum, 1 AS count FROM readings
        WHERE number IS NOT NULL`;
  return sql`SELECT min(at) AS at, min(min), max(max), sum(sum) / sum(count) AS mean, sum(count)::bigint AS count
    FROM (${source}) AS source
    WHERE series_id = (SELECT id FROM series WHERE site_id = ${siteId} AND field = ${field}) AND at >= ${from} AND at < ${to}
    GROUP BY date_bin(make_interval(secs => ${stepSeconds}), at, ${from}) ORDER BY 1`.returning(trendRow);
}
