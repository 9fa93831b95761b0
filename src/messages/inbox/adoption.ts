import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { sameNumber } from '../../../libs/gsm';
import { Clock, HOUR } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { Installation } from '../../platform/settings/installation';
import { lockedSite } from '../../sites/locked-site';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { Message } from '../message.entity';
import { Inbox } from './inbox';

const JUDGED_FOR = HOUR;

interface Adopted {
  siteId: number;
  messageIds: number[];
}

/** What a number sent before it became a site's is that site's history. That of the last hour is judged as news. */
@Injectable()
export class Adoption {
  private readonly judging: JobQueue<Adopted>;

  constructor(
    private readonly database: Database,
    private readonly installation: Installation,
    private readonly inbox: Inbox,
    private readonly clock: Clock,
    sites: SitesService,
    jobs: Jobs,
  ) {
    this.judging = jobs.define('judge-adopted-messages', (adopted) => this.judge(adopted));
    sites.saved.subscribe(async ({ site, before }) => site.phone !== before?.phone && this.adopt(site));
  }

  private async adopt({ id, phone }: Site): Promise<void> {
    if (phone === null) return;
    const strangers = await this.database.rows<{ peer: string }>(
      `SELECT DISTINCT peer FROM messages WHERE meaning = 'unknown-sender' AND right(peer, 4) = right($1, 4)`,
      [phone],
    );
    if (strangers.length === 0) return;
    const { country } = await this.installation.get();
    const peers = strangers.map(({ peer }) => peer).filter((peer) => sameNumber(peer, phone, country));
    const recent = await this.database.rows<{ id: number }>(
      `WITH adopted AS (
         UPDATE messages SET site_id = $1, meaning = 'unrecognised'
         WHERE meaning = 'unknown-sender' AND right(peer, 4) = right($2, 4) AND peer = ANY($3) RETURNING id, created_at)
       SELECT id FROM adopted WHERE created_at > $4`,
      [id, phone, peers, this.clock.fromNow(-JUDGED_FOR)],
    );
    if (recent.length > 0) await this.judging.add({ siteId: id, messageIds: recent.map((message) => message.id) });
  }

  private async judge({ siteId, messageIds }: Adopted): Promise<void> {
    const site = await lockedSite(this.database, siteId);
    if (!site) return;
    const where = { id: In(messageIds), siteId, meaning: 'unrecognised' };
    for (const message of await this.database.repository(Message).find({ where, order: { id: 'ASC' } })) {
      await this.inbox.judgeAgain(message, site);
    }
  }
}
