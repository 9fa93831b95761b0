import type { z } from 'zod';
import { isUnderwayAt } from '../alarms/alarms.queries';
import { RHYTHM_CAUSE } from '../alarms/rules/causes';
import { type Query, rawSql, type Sql, sql } from '../platform/database/sql';
import { PRIORITIES } from '../platform/priority';
import { fleetSchema, siteWithStateSchema, unknownNumbersSchema } from './overview.schema';

const RANKS = rawSql(`ARRAY['${PRIORITIES.join("', '")}']`);
const ANNUNCIATED = sql`state IN ('unacknowledged', 'acknowledged', 'returned')`;
const IS_SILENCE = rawSql(`(key LIKE 'rule:silence:%' OR key = '${RHYTHM_CAUSE}')`);

/** The state of every site, or of those given. It reads the open alarms once and the sites once. */
function siteStates(now: Date | Sql, ids?: number[]): Sql {
  const isWanted = (column: Sql): Sql => (ids ? sql`${column} = ANY(${ids})` : sql`true`);
  return sql`
    SELECT s.id, coalesce(a.alarms, 0) AS alarms, (${RANKS})[a.rank] AS priority,
      CASE WHEN w.site_id IS NOT NULL THEN 'maintenance' WHEN a.silent THEN 'silent' WHEN a.alarms > 0 THEN 'alarm'
        WHEN a.shelved THEN 'shelved' WHEN s.last_heard_at IS NULL THEN 'never-heard' ELSE 'normal' END AS state
    FROM sites_view s
    LEFT JOIN (
      SELECT site_id, count(*) FILTER (WHERE ${ANNUNCIATED}) AS alarms,
        min(array_position(${RANKS}, priority)) FILTER (WHERE ${ANNUNCIATED}) AS rank,
        bool_or(active AND ${IS_SILENCE}) AS silent, bool_or(state = 'shelved') AS shelved
      FROM alarms_view WHERE closed_at IS NULL AND ${isWanted(sql`site_id`)} GROUP BY site_id
    ) a ON a.site_id = s.id
    LEFT JOIN (
      SELECT DISTINCT site_id FROM maintenance_windows_view WHERE ${isUnderwayAt(now)}
    ) w ON w.site_id = s.id
    WHERE ${isWanted(sql`s.id`)}`;
}

const stateRow = siteWithStateSchema.pick({ id: true, state: true, alarms: true, priority: true });

export const siteStatesOf = (ids: number[], now: Date): Query<z.infer<typeof stateRow>> =>
  siteStates(now, ids).returning(stateRow);

/**
 * A condition for TypeORM's query builder, with the parameters `now` and `state`. IS TRUE makes Postgres go through
 * the sites by name until the page is full, instead of sorting all that match.
 */
export const SITE_HAS_STATE =
  sql`(site.id IN (SELECT id FROM (${siteStates(sql`:now`)}) states WHERE state = :state)) IS TRUE`.render([]);

const stateCountRow = fleetSchema.shape.items.element;

export const countByState = (now: Date): Query<z.infer<typeof stateCountRow>> =>
  sql`SELECT state, count(*) AS sites FROM (${siteStates(now)}) states GROUP BY 1 ORDER BY 1`.returning(stateCountRow);

const senderRow = unknownNumbersSchema.shape.items.element;

/** It looks at the newest 1,000 such messages only, so that a flood of them does not make it slow. */
export const unknownSenders = (since: Date, most: number): Query<z.infer<typeof senderRow>> =>
  sql`SELECT peer AS "from", count(*) AS messages, max(id) AS last_message_id, max(created_at) AS last_at
    FROM (SELECT * FROM messages_view WHERE meaning = 'unknown-sender' ORDER BY id DESC LIMIT 1000) newest
    WHERE created_at > ${since} AND peer IS NOT NULL GROUP BY peer ORDER BY 3 DESC LIMIT ${most}`.returning(senderRow);
