import { entityRow, prepared, type Query, type Sql, sql } from '../platform/database/sql';
import { isNoNoticeOfOpenAlarm, sweepById } from '../platform/database/sweep.queries';
import { Mail } from './mail.entity';

const mailRow = entityRow(Mail);

/** Not through the repository, which takes longer to build the statement than Postgres takes to run it. */
export const queuedMail = (id: number): Query<Mail> =>
  prepared`SELECT * FROM mails WHERE id = ${id} AND state = 'queued'`.returning(mailRow);

/** Finds a row if a mail to another address has failed since the last mail that was sent before this one. */
export const otherRefusedMail = ({ id, recipient }: Mail): Sql => sql`
  SELECT FROM mails WHERE state = 'queued' AND attempts > 0 AND recipient <> ${recipient}
    AND id > coalesce((SELECT max(id) FROM mails WHERE id < ${id} AND state = 'sent'), 0) LIMIT 1`;

export const sweepMails = sweepById(
  'mails',
  (before) => sql`created_at < ${before} AND state <> 'queued' AND ${isNoNoticeOfOpenAlarm('mail_id')}`,
);
