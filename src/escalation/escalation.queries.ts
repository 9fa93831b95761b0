import { z } from 'zod';
import {
  camelCase,
  entityRow,
  given,
  prepared,
  type Query,
  rawSql,
  type Sql,
  snakeCase,
  sql,
} from '../platform/database/sql';
import { Contact } from './contacts/contact.entity';
import { type Dispatch, Notice } from './notices/notice.entity';
import { Policy } from './policies/policy.entity';
import { Rota, RotaOverride } from './rotas/rota.entity';
import { Escalation } from './steps/escalation.entity';

/** The rows of a query as one JSON value, so that one statement can return several lists. */
const listOf = (select: Sql): Sql => sql`(SELECT coalesce(json_agg(found), '[]') FROM (${select}) found)`;

function jsonRows<Row>(row: z.ZodType<Row>): z.ZodType<Row[]> {
  const read = ([column, value]: [string, unknown]): [string, unknown] => [
    camelCase(column),
    column.endsWith('_at') && typeof value === 'string' ? new Date(value) : value,
  ];
  return z.array(z.preprocess((json: object) => Object.fromEntries(Object.entries(json).map(read)), row));
}

const batchRow = z.object({
  policies: jsonRows(entityRow(Policy)),
  contacts: jsonRows(entityRow(Contact)),
  rotas: jsonRows(entityRow(Rota)),
  overrides: jsonRows(entityRow(RotaOverride)),
  sites: jsonRows(z.object({ id: z.number(), name: z.string(), kind: z.string(), group: z.string().nullable() })),
  escalations: jsonRows(entityRow(Escalation)),
  notices: jsonRows(entityRow(Notice)),
  queued: jsonRows(z.object({ dispatchId: z.number(), queuedId: z.number().nullable() })),
});
export type StoredBatch = z.infer<typeof batchRow>;

/** All that is needed to decide who is told of these alarms. It is one statement, because a lone alarm waits for it. */
export const loadBatch = (alarmIds: number[], siteIds: (number | null)[], now: Date): Query<StoredBatch> =>
  prepared`WITH earlier AS (SELECT * FROM notices WHERE alarm_id = ANY(${alarmIds}))
    SELECT ${listOf(sql`SELECT * FROM escalation_policies ORDER BY id`)} AS policies,
      ${listOf(sql`SELECT * FROM contacts ORDER BY id`)} AS contacts,
      ${listOf(sql`SELECT * FROM rotas ORDER BY id`)} AS rotas,
      ${listOf(sql`SELECT * FROM rota_overrides WHERE starts_at <= ${now} AND ends_at > ${now}`)} AS overrides,
      ${listOf(sql`SELECT id, name, kind, "group" FROM sites_view WHERE id = ANY(${siteIds})`)} AS sites,
      ${listOf(sql`SELECT * FROM escalations WHERE alarm_id = ANY(${alarmIds})`)} AS escalations,
      ${listOf(sql`SELECT * FROM earlier ORDER BY id`)} AS notices,
      ${listOf(sql`SELECT id AS dispatch_id, coalesce(mail_id, message_id, call_id) AS queued_id FROM dispatches
        WHERE id = ANY(ARRAY(SELECT dispatch_id FROM earlier))`)} AS queued`.returning(batchRow);

export type NewNotice = Omit<Notice, 'id'>;

export interface CarryOver {
  alarmId: number;
  fromRound: number;
  toRound: number;
}

interface BatchChanges {
  escalations: Escalation[];
  carryOvers: CarryOver[];
  notices: NewNotice[];
  dispatches: Dispatch[];
}

const [ID, NUMBER, TIME, TEXT] = ['bigint', 'integer', 'timestamptz', 'text'];
const ESCALATION_COLUMNS: Record<keyof Escalation, string> = {
  ...{ alarmId: ID, pass: NUMBER, doneMinute: NUMBER, dueMinute: NUMBER, dueAt: TIME, plannedAt: TIME, toldAt: TIME },
  ...{ toldCleared: 'boolean', reportedAt: TIME, held: TEXT, comebacks: NUMBER, retold: NUMBER, wave: NUMBER },
  ...{ wakeAt: TIME, seenRound: NUMBER, seenState: TEXT },
};
const NOTICE_COLUMNS: Record<keyof NewNotice, string> = {
  ...{ alarmId: ID, round: NUMBER, wave: NUMBER, kind: TEXT, actor: TEXT },
  ...{ contactId: ID, channel: TEXT, dispatchId: ID },
};

const namesOf = (columns: object, prefix = ''): Sql =>
  rawSql(
    Object.keys(columns)
      .map((name) => prefix + snakeCase(name))
      .join(', '),
  );

export const saveBatch = ({ escalations, carryOvers, notices, dispatches }: BatchChanges): Sql => prepared`
  WITH progress AS (
      INSERT INTO escalations (${namesOf(ESCALATION_COLUMNS)}) SELECT * FROM ${given(escalations, ESCALATION_COLUMNS)}
      ON CONFLICT (alarm_id) DO UPDATE
      SET (${namesOf(ESCALATION_COLUMNS)}) = (${namesOf(ESCALATION_COLUMNS, 'excluded.')})),
    carried AS (
      UPDATE notices SET round = to_round FROM ${given(carryOvers, { alarmId: ID, fromRound: NUMBER, toRound: NUMBER })}
      WHERE notices.alarm_id = given.alarm_id AND round = from_round
        AND notices.alarm_id = ANY(${carryOvers.map(({ alarmId }) => alarmId)})),
    queued AS (
      UPDATE dispatches SET mail_id = given.mail_id, message_id = given.message_id, call_id = given.call_id
      FROM ${given(dispatches, { id: ID, mailId: ID, messageId: ID, callId: ID })}
      WHERE dispatches.id = given.id AND dispatches.id = ANY(${dispatches.map(({ id }) => id)}))
  INSERT INTO notices (${namesOf(NOTICE_COLUMNS)}) SELECT * FROM ${given(notices, NOTICE_COLUMNS)}`;

/** A job's payload for each open alarm that escalation has seen: of one site, or of all. */
export const openEscalations = (siteId?: number): Sql => sql`
  SELECT jsonb_build_object('alarmId', id) AS payload FROM escalations JOIN alarms_view ON id = alarm_id
  WHERE closed_at IS NULL AND (${siteId}::bigint IS NULL OR site_id = ${siteId})`;
