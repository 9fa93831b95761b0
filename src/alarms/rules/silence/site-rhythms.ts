import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database';
import type { Site } from '../../../sites/site.entity';
import { type Rhythm, rhythmOf } from './rhythm';

/** Six days of an hourly site, and enough to span two hours for one that reports each minute. */
const SIGNS_OF_LIFE = 150;

export interface SiteRhythm {
  enabled: boolean;
  learnt?: Rhythm;
}

/** What has been learnt of each site's rhythm, and whether a person has switched that off. */
@Injectable()
export class SiteRhythms {
  constructor(private readonly database: Database) {}

  async of(siteId: number): Promise<SiteRhythm> {
    const found = await this.database.row<{ enabled: boolean } & Record<keyof Rhythm, number | null>>(
      `SELECT enabled, every_minutes AS "everyMinutes", silent_minutes AS "silentMinutes" FROM site_rhythms
       WHERE site_id = $1`,
      [siteId],
    );
    const { enabled = true, everyMinutes, silentMinutes } = found ?? {};
    return { enabled, learnt: everyMinutes && silentMinutes ? { everyMinutes, silentMinutes } : undefined };
  }

  async switchTo(siteId: number, enabled: boolean): Promise<void> {
    await this.database.rows(
      'INSERT INTO site_rhythms (site_id, enabled) VALUES ($1, $2) ON CONFLICT (site_id) DO UPDATE SET enabled = $2',
      [siteId, enabled],
    );
  }

  /** By the messages' own times, which a queue in the network does not blur. Tells whether the result has changed. */
  async learn({ id, lastHeardAt }: Site, countsCalls: boolean): Promise<boolean> {
    const signs = await this.database.rows<{ at: Date }>(
      `(SELECT at FROM messages WHERE site_id = $1 AND direction = 'in' AND meaning <> 'reply' ORDER BY at DESC LIMIT $2)
       UNION ALL
       (SELECT created_at FROM calls WHERE $3 AND site_id = $1 AND direction = 'in' ORDER BY id DESC LIMIT $2)
       ORDER BY at DESC LIMIT $2`,
      [id, SIGNS_OF_LIFE, countsCalls],
    );
    const { learnt: before } = await this.of(id);
    const times = signs.map(({ at }) => at.getTime());
    const learnt = rhythmOf(times, before);
    await this.database.rows(
      `INSERT INTO site_rhythms (site_id, every_minutes, silent_minutes, learnt_from) VALUES ($1, $2, $3, $4)
       ON CONFLICT (site_id) DO UPDATE SET every_minutes = $2, silent_minutes = $3, learnt_from = $4`,
      [id, learnt?.everyMinutes, learnt?.silentMinutes, lastHeardAt],
    );
    return learnt?.silentMinutes !== before?.silentMinutes;
  }
}
