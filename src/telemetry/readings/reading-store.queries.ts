import { z } from 'zod';
import { given, prepared, type Query, type Sql, sql } from '../../platform/database/sql';

export interface NewReading {
  siteId: number;
  field: string;
  at: Date;
  messageId?: number;
  number?: number;
  text?: string;
  problem?: string;
}

const COLUMNS = {
  siteId: 'bigint',
  field: 'text',
  at: 'timestamptz',
  messageId: 'bigint',
  number: 'float8',
  text: 'text',
  problem: 'text',
};

/** Also makes the series of a field that is new. */
export const insertReadings = (readings: NewReading[]): Sql => prepared`
  WITH placed AS MATERIALIZED (
    SELECT *, (SELECT id FROM series WHERE site_id = given.site_id AND field = given.field) AS series_id,
      coalesce(message_id, nextval('poll_order')) AS ordinal
    FROM ${given(readings, COLUMNS)}),
  created AS (
    INSERT INTO series (site_id, field)
    SELECT site_id, field FROM placed WHERE series_id IS NULL GROUP BY 1, 2 RETURNING id, site_id, field)
  INSERT INTO readings (series_id, at, ordinal, message_id, number, text, problem)
  SELECT coalesce(series_id, created.id), at, ordinal, message_id, number, text, problem
  FROM placed LEFT JOIN created USING (site_id, field)`;

const overtakenRow = z.object({ index: z.number(), field: z.string(), overtakenAt: z.date().nullable() });

/** The fields of these sites that have a reading after the given time. */
export const overtakenFields = (
  times: { index: number; siteId: number; at: Date }[],
): Query<z.infer<typeof overtakenRow>> =>
  prepared`SELECT index, field, (
      SELECT at FROM readings WHERE series_id = series.id AND at > given.at AND problem IS NULL ORDER BY at LIMIT 1
    ) AS overtaken_at
    FROM ${given(times, { index: 'int', siteId: 'bigint', at: 'timestamptz' })},
      LATERAL (SELECT id, field FROM series WHERE site_id = given.site_id OFFSET 0) AS series,
      LATERAL (SELECT FROM readings WHERE series_id = series.id AND at > given.at ORDER BY at LIMIT 1) AS later`.returning(
    overtakenRow,
  );

export const deleteReadingsOf = (siteId: number, messages: { at: Date; messageId?: number }[]): Sql => sql`
  DELETE FROM readings USING series, ${given(messages, { at: 'timestamptz', messageId: 'bigint' })}
  WHERE series.site_id = ${siteId} AND (series_id, readings.at, ordinal) = (series.id, given.at, given.message_id)`;

const spansAround = (siteId: number, times: Date[], hours: number): Sql => sql`(
  SELECT DISTINCT series.id, date_bin(make_interval(hours => ${hours}), at, 'epoch') AS start
  FROM series, unnest(${times}::timestamptz[]) AS at WHERE site_id = ${siteId}) AS span`;

export const deleteSummaries = (siteId: number, times: Date[], hours: 1 | 24): Sql => sql`
  DELETE FROM reading_summaries USING ${spansAround(siteId, times, hours)}
  WHERE (series_id, hours, at) = (id, ${hours}, start)`;

/** An hour is made of readings, and a day of hours. */
export function insertSummaries(siteId: number, times: Date[], hours: 1 | 24): Sql {
  const source =
    hours === 1
      ? sql`min(number), max(number), sum(number), count(number) FROM readings WHERE`
      : sql`min(min), max(max), sum(sum), sum(count) FROM reading_summaries WHERE hours = 1 AND`;
  return sql`INSERT INTO reading_summaries (series_id, hours, at, min, max, sum, count)
    SELECT id, ${hours}, start, total.* FROM ${spansAround(siteId, times, hours)}, LATERAL (
      SELECT ${source} series_id = id AND at >= start AND at < start + make_interval(hours => ${hours})) AS total
    WHERE total.min IS NOT NULL`;
}
