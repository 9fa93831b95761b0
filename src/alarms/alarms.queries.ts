import { z } from 'zod';
import { entityRow, given, LOCK_IN_ORDER, prepared, type Query, type Sql, sql } from '../platform/database/sql';
import { sweepById } from '../platform/database/sweep.queries';
import { prioritySchema } from '../platform/priority';
import { Alarm, ALARM_STATES } from './alarm.entity';

const alarmRow = entityRow(Alarm);

const lockAlarms = (condition: Sql): Query<Alarm> =>
  sql`SELECT * FROM alarms WHERE ${condition} ${LOCK_IN_ORDER}`.returning(alarmRow);

export const lockAlarmsWithIds = (ids: number[]): Query<Alarm> => lockAlarms(prepared`id = ANY(${ids})`);

export const lockOpenAlarmsOf = (siteIds: number[], ownKeys: string[]): Query<Alarm> =>
  lockAlarms(
    ownKeys.length === 0
      ? prepared`closed_at IS NULL AND site_id = ANY(${siteIds})`
      : sql`closed_at IS NULL AND (site_id = ANY(${siteIds}) OR (site_id IS NULL AND key = ANY(${ownKeys})))`,
  );

export const lockOpenAlarm = ({ siteId, key }: Pick<Alarm, 'siteId' | 'key'>): Query<Alarm> =>
  lockAlarms(
    sql`closed_at IS NULL AND key = ${key} AND ${siteId === null ? sql`site_id IS NULL` : sql`site_id = ${siteId}`}`,
  );

/** A condition on `maintenance_windows` or its view. */
export const isUnderwayAt = (now: Date | Sql): Sql =>
  sql`(begun OR starts_at <= ${now}) AND NOT ended AND ends_at > ${now}`;

const siteIdRow = z.object({ siteId: z.number() });

export const sitesOutOfService = (siteIds: number[], now: Date): Query<z.infer<typeof siteIdRow>> =>
  prepared`SELECT site_id FROM maintenance_windows WHERE site_id = ANY(${siteIds}) AND ${isUnderwayAt(now)}`.returning(
    siteIdRow,
  );

export interface NewJournalEntry {
  alarmId: number;
  kind: string;
  actor?: string;
  text?: string | null;
  /** Marks the entries by which floods are counted. */
  annunciated?: boolean;
}

const ENTRY_COLUMNS = { alarmId: 'bigint', kind: 'text', actor: 'text', text: 'text', annunciated: 'boolean' };

export const insertJournalEntries = (entries: NewJournalEntry[], at: Date): Sql => prepared`
  INSERT INTO alarm_events (alarm_id, at, kind, actor, text, annunciated)
  SELECT alarm_id, ${at}, kind, actor, text, annunciated IS TRUE FROM ${given(entries, ENTRY_COLUMNS)}`;

const stateCountRow = z.object({ state: z.enum(ALARM_STATES), priority: prioritySchema, count: z.number() });

export const countsOfOpen = (): Query<z.infer<typeof stateCountRow>> =>
  sql`SELECT state, priority, count(*) FROM alarms WHERE closed_at IS NULL GROUP BY 1, 2`.returning(stateCountRow);

/** Conditions for TypeORM's query builder, with its named parameters. */
export const IN_GROUP = 'alarm.siteId IN (SELECT id FROM sites_view WHERE "group" = :group)';
export const MATCHES_SEARCH =
  '(alarm.name ILIKE :search OR alarm.siteId IN (SELECT id FROM sites_view WHERE name ILIKE :search))';

/** A closed alarm stays while a notice of it waits to be sent. */
export const sweepAlarms = sweepById(
  'alarms',
  (before) => sql`closed_at < ${before}
    AND NOT EXISTS (SELECT FROM alarm_notices_view WHERE alarm_id = old.id AND dispatch_id IS NULL)`,
);
