import { Injectable } from '@nestjs/common';
import { Clock, SECOND } from '../../../../libs/time';
import type { SiteMessage } from '../../../messages/inbox/inbox';
import { Database } from '../../../platform/database/database';
import { LATE_REPLY, SMR_PURPOSE } from './smr-progress';

/** The `meaning` of a controller's reply. */
export const REPLY = 'reply';

const RECENT = 'SELECT * FROM messages WHERE site_id = $1 ORDER BY id DESC LIMIT 200';

/** What a site's last messages say about the reply that comes next. */
@Injectable()
export class ReplyHistory {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  async lastReplyAt(siteId: number): Promise<Date | undefined> {
    const last = await this.database.row<{ at: Date | null }>(
      `SELECT max(created_at) AS at FROM (${RECENT}) recent WHERE meaning = $2`,
      [siteId, REPLY],
    );
    return last?.at ?? undefined;
  }

  /** The texts that went to the site past the queue, or may have, less those that were answered before `until`. */
  async unansweredTexts(siteId: number, until: Date): Promise<number[]> {
    const events = await this.database.rows<{ id: number; isReply: boolean }>(
      `WITH recent AS (${RECENT})
       SELECT * FROM (
         SELECT id, true AS "isReply", created_at AS at FROM recent WHERE meaning = $2 AND created_at < $3
         UNION ALL
         SELECT id, false, (SELECT min(sent_at) FROM sent_parts WHERE message_id = recent.id) FROM recent
         WHERE direction = 'out' AND meaning <> $4) events
       WHERE at > $5 AND at <= $6 ORDER BY at`,
      [siteId, REPLY, until, SMR_PURPOSE, this.clock.fromNow(-LATE_REPLY), this.clock.now()],
    );
    const open: number[] = [];
    for (const { id, isReply } of events) {
      if (isReply) open.shift();
      else open.push(id);
    }
    return open;
  }

  /** How slow the network's clock is, by the quickest of the site's earlier messages. */
  async lagMs({ id, site }: SiteMessage): Promise<number> {
    const quickest = await this.database.row<{ seconds: number }>(
      `SELECT extract(epoch FROM min(greatest(created_at - at, interval '0')))::float8 AS seconds FROM (${RECENT}) recent
       WHERE id < $2 AND direction = 'in' AND channel = 'sms' HAVING count(*) > 1`,
      [site.id, id],
    );
    return (quickest?.seconds ?? 0) * SECOND;
  }
}
