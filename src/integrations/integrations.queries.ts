import { z } from 'zod';
import { countRow, entityRow, given, type Query, type Sql, sql } from '../platform/database/sql';
import { WebhookDelivery } from './webhooks/webhook.entity';

/** Announced with a webhook's id behind it, when there is something new to send to that webhook. */
export const WEBHOOK_SUBJECT = 'webhooks:';
/** Announced when there is something new to publish. */
export const MQTT_SUBJECT = 'mqtt:queue';

export interface NewDeliveries extends Pick<WebhookDelivery, 'event' | 'body' | 'rank' | 'alarmId' | 'createdAt'> {
  webhookIds: number[];
}

/** Keeps the order of the rows. A webhook that is being removed is skipped, so that the others still get the events. */
export function insertDeliveries(rows: NewDeliveries[], now: Date, expiresAt: Date): Sql {
  const events = given(
    rows.map((row, position) => ({ ...row, position })),
    {
      position: 'int',
      webhookIds: 'bigint[]',
      event: 'text',
      body: 'text',
      rank: 'int',
      alarmId: 'bigint',
      createdAt: 'timestamptz',
    },
  );
  return sql`WITH added AS (
      INSERT INTO webhook_deliveries
        (webhook_id, event, body, rank, alarm_id, state, created_at, next_attempt_at, expires_at)
      SELECT id, event, body, rank, alarm_id, 'pending', created_at, ${now}, ${expiresAt}
      FROM ${events} JOIN webhooks ON id = ANY(webhook_ids) AND enabled
      ORDER BY position, id FOR KEY SHARE OF webhooks SKIP LOCKED RETURNING webhook_id)
    SELECT pg_notify('sitewire', ${WEBHOOK_SUBJECT}::text || webhook_id) FROM added GROUP BY webhook_id`;
}

/** The most urgent of the deliveries that are due, or else the first to fall due. It reads one row of each rank. */
export const nextDelivery = (webhookId: number, ranks: number[], now: Date): Query<WebhookDelivery> =>
  sql`SELECT heads.* FROM unnest(${ranks}::int[]) AS wanted, LATERAL (
      SELECT * FROM webhook_deliveries WHERE webhook_id = ${webhookId} AND state = 'pending' AND rank = wanted
      ORDER BY next_attempt_at, id LIMIT 1) AS heads
    ORDER BY greatest(next_attempt_at, ${now}), rank LIMIT 1`.returning(entityRow(WebhookDelivery));

const alarmIdRow = z.object({ alarmId: z.number() });

/** Gives the alarms of those deliveries that were escalation steps. */
export const failPendingDeliveries = (webhookId: number, problem: string): Query<z.infer<typeof alarmIdRow>> =>
  sql`WITH ended AS (
      UPDATE webhook_deliveries SET state = 'failed', problem = ${problem}, next_attempt_at = NULL
      WHERE webhook_id = ${webhookId} AND state = 'pending' RETURNING alarm_id)
    SELECT alarm_id FROM ended WHERE alarm_id IS NOT NULL`.returning(alarmIdRow);

export const deleteEndedDeliveries = (expiredBefore: Date, most: number): Sql => sql`
  DELETE FROM webhook_deliveries WHERE id IN (SELECT id FROM webhook_deliveries
    WHERE state <> 'pending' AND expires_at < ${expiredBefore} LIMIT ${most} FOR UPDATE SKIP LOCKED)`;

/** For a clock that was set back: a pause that began in what is now the future begins again, with the same length. */
export const restartPauses = (now: Date): Sql => sql`
  UPDATE webhooks SET paused_at = ${now}, paused_until = ${now}::timestamptz + (paused_until - paused_at)
  WHERE paused_at > ${now}`;

const publicationRow = z.object({ id: z.number(), topic: z.string(), payload: z.string(), retain: z.boolean() });
export type QueuedPublication = z.infer<typeof publicationRow>;
export type Publication = Omit<QueuedPublication, 'id'>;

export const insertPublications = (rows: Publication[], isAlarm: boolean): Sql => sql`WITH added AS (
    INSERT INTO mqtt_queue (topic, payload, retain, is_alarm)
    SELECT *, ${isAlarm}::boolean FROM ${given(rows, { topic: 'text', payload: 'text', retain: 'boolean' })})
  SELECT pg_notify('sitewire', ${MQTT_SUBJECT})`;

export const oldestPublications = (most: number): Query<QueuedPublication> =>
  sql`SELECT id, topic, payload, retain FROM mqtt_queue ORDER BY id LIMIT ${most}`.returning(publicationRow);

export const deletePublications = (ids: number[]): Sql => sql`DELETE FROM mqtt_queue WHERE id = ANY(${ids})`;

export const deleteAllPublications = (): Sql => sql`DELETE FROM mqtt_queue`;

/** Keeps alarms rather than readings, and new ones rather than old ones. */
export const keepPublications = (most: number): Sql => sql`
  DELETE FROM mqtt_queue WHERE id IN (SELECT id FROM mqtt_queue ORDER BY is_alarm DESC, id DESC OFFSET ${most})`;

export const countPublications = (): Query<{ count: number }> =>
  sql`SELECT count(*) FROM mqtt_queue`.returning(countRow);

const queueLengthsRow = z.record(z.string(), z.number());

export const queueLengths = (): Query<z.infer<typeof queueLengthsRow>> =>
  sql`SELECT (SELECT count(*) FROM outbox_view) AS sms,
    (SELECT count(*) FROM mails_view WHERE state = 'queued') AS mail,
    (SELECT count(*) FROM commands_view WHERE ended_at IS NULL) AS commands,
    (SELECT count(*) FROM webhook_deliveries WHERE state = 'pending') AS webhooks,
    (SELECT count(*) FROM mqtt_queue) AS mqtt`.returning(queueLengthsRow);

const sentMailRow = z.object({ sentAt: z.date().nullable() });

export const lastSentMail = (): Query<z.infer<typeof sentMailRow>> =>
  sql`SELECT sent_at FROM mails_view WHERE state = 'sent' ORDER BY id DESC LIMIT 1`.returning(sentMailRow);
