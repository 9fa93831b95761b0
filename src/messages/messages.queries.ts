import { sql } from '../platform/database/sql';
import { isNoNoticeOfOpenAlarm, sweepById } from '../platform/database/sweep.queries';
import { UNREAD } from './inbox/incoming-message';

/**
 * A condition for the query builder: messages before `:until`. The limit on the id lets Postgres start at the right
 * place, instead of passing over every newer message. `+ 0` makes it use the index on the time.
 */
export const beforeUntil = (hasSince: boolean): string => `message.at < :until
  AND message.id <= (SELECT max(id + 0) FROM messages WHERE at < :until ${hasSince ? 'AND at >= :since' : ''})`;

export const sweepMessages = sweepById(
  'messages',
  (before) => sql`created_at < ${before} AND (sent_at IS NULL OR sent_at < ${before}) AND meaning <> ${UNREAD}
    AND NOT EXISTS (SELECT FROM outbox WHERE message_id = old.id)
    AND NOT EXISTS (SELECT FROM alarms_view WHERE message_id = old.id AND closed_at IS NULL)
    AND NOT EXISTS (SELECT FROM displayed_messages_view WHERE site_id = old.site_id AND message_id = old.id)
    AND NOT EXISTS (SELECT FROM unsettled_commands_view WHERE message_id = old.id)
    AND ${isNoNoticeOfOpenAlarm('message_id')}`,
);
