import { type Sql, sql } from '../platform/database/sql';
import { type Sweep, sweepRow } from '../platform/database/sweep.queries';

const SERIES = 200;
const ROWS = 10_000;

/** These tables are indexed by series, so the position is a series' id. After a full batch, the same series come again. */
function sweepBySeries(table: Sql, condition: (before: Date) => Sql): Sweep {
  return (before, after) =>
    sql`WITH batch AS (SELECT id FROM series WHERE id > ${after} ORDER BY id LIMIT ${SERIES}),
      gone AS (
        DELETE FROM ${table} WHERE ctid = ANY(ARRAY(
          SELECT found.ctid FROM batch, LATERAL (
            SELECT ctid FROM ${table} WHERE series_id = batch.id AND ${condition(before)} LIMIT ${ROWS}) AS found
          LIMIT ${ROWS}))
        RETURNING 1)
      SELECT CASE WHEN count(*) = ${ROWS} THEN ${after} ELSE (SELECT max(id) FROM batch) END AS next
      FROM gone`.returning(sweepRow);
}

const latest = (condition: Sql): Sql =>
  sql`coalesce((SELECT max(at) FROM readings WHERE series_id = batch.id AND ${condition}), 'infinity')`;

/** The current reading stays, and so does the last one that had a value. */
export const sweepReadings = sweepBySeries(
  sql`readings`,
  (before) => sql`at < least(${before}, ${latest(sql`true`)}) AND at <> ${latest(sql`problem IS NULL`)}`,
);

export const sweepTrends = sweepBySeries(
  sql`reading_summaries`,
  (before) => sql`hours IN (1, 24) AND at < ${before}::timestamptz - interval '1 day'`,
);
