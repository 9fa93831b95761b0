import { sql } from '../platform/database/sql';
import { isNoNoticeOfOpenAlarm, sweepById } from '../platform/database/sweep.queries';

export const sweepMails = sweepById(
  'mails',
  (before) => sql`created_at < ${before} AND state <> 'queued' AND ${isNoNoticeOfOpenAlarm('mail_id')}`,
);
