import { z } from 'zod';
import { given, idRow, prepared, type Query, rawSql, type Sql, snakeCase, sql } from '../../platform/database/sql';
import { CHANNEL_NAMES } from '../contacts/contact.entity';
import type { NoticeQueue } from '../escalation.jobs';
import type { QueuedIdColumn } from './notice.entity';

const queueRow = z.object({
  contactId: z.number(),
  channel: z.enum(CHANNEL_NAMES),
  hasBundle: z.boolean(),
  lastSentAt: z.date().nullable(),
  dispatches: z.number(),
  /** The first alarms of the period, whoever was told of them. */
  alarms: z.array(z.object({ alarmId: z.number(), at: z.coerce.date() })),
});
export type QueueActivity = z.infer<typeof queueRow>;

/**
 * What was sent and raised in a period, counted up to `most`. It locks a notice that waits for a bundle, so that the
 * bundle's job waits for this transaction and sees the notices that it adds.
 */
export const activityOf = (queues: NoticeQueue[], from: Date, to: Date, most: number): Query<QueueActivity> =>
  prepared`SELECT given.*, latest.*,
      (SELECT id FROM notices WHERE contact_id = given.contact_id AND channel = given.channel AND dispatch_id IS NULL
       ORDER BY id LIMIT 1 FOR KEY SHARE SKIP LOCKED) IS NOT NULL AS has_bundle,
      (SELECT coalesce(json_agg(first), '[]') FROM (
         SELECT alarm_id AS "alarmId", at FROM alarm_events_view WHERE annunciated AND at > ${from} AND at <= ${to}
         ORDER BY at, id LIMIT ${most}) first) AS alarms
    FROM ${given(queues, { contactId: 'bigint', channel: 'text' })}, LATERAL (
      SELECT max(created_at) AS last_sent_at, count(*) AS dispatches FROM (
        SELECT created_at FROM dispatches WHERE contact_id = given.contact_id AND channel = given.channel
          AND created_at > ${from} AND created_at <= ${to} ORDER BY created_at DESC LIMIT ${most}) sent) latest`.returning(
    queueRow,
  );

const dispatchRow = z.object({ id: z.number(), contactName: z.string(), alarmIds: z.array(z.number()) });

export const dispatchOf = (column: QueuedIdColumn, queuedId: number): Query<z.infer<typeof dispatchRow>> =>
  sql`SELECT d.id, c.name AS contact_name, ARRAY(SELECT DISTINCT alarm_id FROM notices WHERE dispatch_id = d.id) AS alarm_ids
    FROM dispatches d JOIN contacts c ON c.id = d.contact_id
    WHERE d.${rawSql(snakeCase(column))} = ${queuedId}`.returning(dispatchRow);

const statusRow = z.object({ state: z.string(), problem: z.string().nullable() });

export const statusOfMessage = (id: number): Query<z.infer<typeof statusRow>> =>
  sql`SELECT state, problem FROM messages_view WHERE id = ${id}`.returning(statusRow);

export const statusOfCall = (id: number): Query<z.infer<typeof statusRow>> =>
  sql`SELECT state, problem FROM calls_view WHERE id = ${id}`.returning(statusRow);

/** A job's payload for each dispatch whose mail still waits and has had no failover: for all, or for one mail. */
export const dispatchesOfWaitingMails = (mailId?: number): Sql => sql`
  SELECT jsonb_build_object('dispatchId', d.id) AS payload FROM mails_view m JOIN dispatches d ON d.mail_id = m.id
  WHERE m.state = 'queued' AND NOT d.taken_over AND (${mailId}::bigint IS NULL OR m.id = ${mailId}) ORDER BY d.id`;

const keyRow = z.object({ key: z.string() });

export const alarmKeysInMail = (mailId: number): Query<z.infer<typeof keyRow>> =>
  sql`SELECT a.key FROM dispatches d JOIN notices n ON n.dispatch_id = d.id JOIN alarms_view a ON a.id = n.alarm_id
    WHERE d.mail_id = ${mailId}`.returning(keyRow);

/** The contact's newest dispatch with a code whose alarm is still unacknowledged. */
export const lastUnansweredDispatch = (contactId: number, since: Date): Query<{ id: number }> =>
  sql`SELECT d.id FROM dispatches d JOIN notices n ON n.dispatch_id = d.id JOIN alarms_view a ON a.id = n.alarm_id
      JOIN escalations e ON e.alarm_id = a.id
    WHERE d.contact_id = ${contactId} AND d.code IS NOT NULL AND d.created_at > ${since} AND n.kind = 'alarm'
      AND n.round IN (a.round, e.seen_round) AND a.state = 'unacknowledged' ORDER BY d.id DESC LIMIT 1`.returning(
    idRow,
  );

const textRow = z.object({ text: z.string() });

export const smsTextsOf = (dispatchIds: number[]): Query<z.infer<typeof textRow>> =>
  sql`SELECT text FROM dispatches d JOIN messages_view m ON m.id = d.message_id
    WHERE d.id = ANY(${dispatchIds})`.returning(textRow);

export const messagesTo = (peer: string | null, meaning: string, from: Date, to: Date): Query<{ id: number }> =>
  sql`SELECT id FROM messages_view
    WHERE meaning = ${meaning} AND peer = ${peer} AND created_at BETWEEN ${from} AND ${to}`.returning(idRow);
