import { z } from 'zod';
import { idRow, type Query, sql } from '../platform/database/sql';

const numberRow = z.object({ number: z.string() });

export const modemNumbers = (): Query<z.infer<typeof numberRow>> =>
  sql`SELECT number FROM modem_numbers_view`.returning(numberRow);

/** The waiting SMS with these purposes that were not addressed to a site. */
export const smsWaitingFor = (number: string | null, purposes: string[]): Query<{ id: number }> =>
  sql`SELECT id FROM outbox_recipients_view JOIN messages_view ON id = message_id
    WHERE recipient = ${number} AND meaning = ANY(${purposes}) AND site_id IS NULL`.returning(idRow);

export const storedMessages = (ids: number[]): Query<{ id: number }> =>
  sql`SELECT id FROM messages_view WHERE id = ANY(${ids})`.returning(idRow);

export const ownMailAmong = (messageIds: string[]): Query<{ id: number }> =>
  sql`SELECT id FROM mails_view WHERE message_id = ANY(${messageIds}) LIMIT 1`.returning(idRow);
