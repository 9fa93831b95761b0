import { Injectable } from '@nestjs/common';
import { Clock, SECOND } from '../../../../libs/time';
import type { SiteMessage } from '../../../messages/inbox/incoming-message';
import { ClockWatch } from '../../../platform/clock-watch';
import { Database } from '../../../platform/database/database';
import { LATE_REPLY, SMR_PURPOSE } from './smr-progress';

/** The `meaning` of a controller's reply. */
export const REPLY = 'reply';

/** How far a site's past is searched for what a reply answers. */
export const RECENT_MESSAGES = 200;

const RECENT = `SELECT * FROM messages WHERE site_id = $1 ORDER BY id DESC LIMIT ${RECENT_MESSAGES}`;

/** What a site's last messages say about the reply that comes next. */
@Injectable()
export class ReplyHistory {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly clockWatch: ClockWatch,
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
    const stored = await this.database.rows<{ id: number; isReply: boolean; at: Date }>(
      `WITH recent AS (${RECENT})
       SELECT id, true AS "isReply", created_at AS at FROM recent WHERE meaning = $2
       UNION ALL
       SELECT recent.id, false, min(p.sent_at) FROM recent JOIN sent_parts p ON p.message_id = recent.id
       WHERE meaning <> $3 GROUP BY recent.id`,
      [siteId, REPLY, SMR_PURPOSE],
    );
    const events = stored
      .map((event) => ({ ...event, at: this.clockWatch.byPresentClock(event.at) }))
      .filter(({ at }) => this.clock.since(at) >= 0 && this.clock.since(at) < LATE_REPLY)
      .sort((a, b) => a.at.getTime() - b.at.getTime());
    const open: number[] = [];
    for (const { id, isReply, at } of events) {
      if (!isReply) open.push(id);
      else if (at < until) open.shift();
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
