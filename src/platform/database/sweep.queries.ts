import { z } from 'zod';
import { type Query, rawSql, type Sql, sql } from './sql';

const ROWS = 1000;

export const sweepRow = z.object({ next: z.number().nullable() });

/**
 * One statement that deletes a batch of the data that is older than `before`. It starts behind the position `after`,
 * and returns the position for the next batch, or null at the end. It waits for no locked row.
 */
export type Sweep = (before: Date, after: number) => Query<z.infer<typeof sweepRow>>;

/** The condition sees each row under the name `old`. */
export function sweepById(table: string, condition: (before: Date) => Sql): Sweep {
  return (before, after) =>
    sql`WITH gone AS (
        DELETE FROM ${rawSql(table)} WHERE id = ANY(ARRAY(
          SELECT id FROM ${rawSql(table)} AS old WHERE id > ${after} AND ${condition(before)}
          ORDER BY id LIMIT ${ROWS} FOR UPDATE SKIP LOCKED))
        RETURNING id)
      SELECT CASE WHEN count(*) = ${ROWS} THEN max(id) END AS next FROM gone`.returning(sweepRow);
}

/** Deleting a notice's message, call or mail also deletes the record of who was told, and the code for their answer. */
export const isNoNoticeOfOpenAlarm = (column: 'message_id' | 'call_id' | 'mail_id'): Sql => sql`NOT EXISTS (
  SELECT FROM alarm_notices_view notice JOIN alarms_view alarm ON alarm.id = notice.alarm_id
  WHERE notice.${rawSql(column)} = old.id AND alarm.closed_at IS NULL)`;
