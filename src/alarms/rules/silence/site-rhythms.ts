import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database';
import type { Site } from '../../../sites/site.entity';
import { type Rhythm, rhythmOf } from './rhythm';
import { lastSigns, rhythmOfSite, saveRhythm, switchRhythm } from './silence.queries';

/** Six days of an hourly site, and enough to span two hours for one that reports each minute. */
const SIGNS_OF_LIFE = 150;

interface SiteRhythm {
  enabled: boolean;
  learnt?: Rhythm;
}

/** What has been learnt of each site's rhythm, and whether a person has switched that off. */
@Injectable()
export class SiteRhythms {
  constructor(private readonly database: Database) {}

  async of(siteId: number): Promise<SiteRhythm> {
    const found = await this.database.first(rhythmOfSite(siteId));
    const { enabled = true, everyMinutes, silentMinutes } = found ?? {};
    return { enabled, learnt: everyMinutes && silentMinutes ? { everyMinutes, silentMinutes } : undefined };
  }

  async switchTo(siteId: number, enabled: boolean): Promise<void> {
    await this.database.run(switchRhythm(siteId, enabled));
  }

  /** Uses the time stamps, since a queue in the network changes the times of arrival. Tells whether the rhythm changed. */
  async learn({ id, lastHeardAt }: Site, countsCalls: boolean): Promise<boolean> {
    const signs = await this.database.all(lastSigns(id, countsCalls, SIGNS_OF_LIFE));
    const { learnt: before } = await this.of(id);
    const times = signs.map(({ at }) => at.getTime());
    const learnt = rhythmOf(times, before);
    await this.database.run(saveRhythm(id, learnt, lastHeardAt));
    return learnt?.silentMinutes !== before?.silentMinutes;
  }
}
