import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import { screensShownAfter } from '../displays.queries';
import type { StoredTimes } from '../lateness';
import { type SiteObservation, valuesOf } from '../observation';
import * as queries from './reading-store.queries';

/** Writes readings. The caller has locked their sites. A trigger adds what is inserted to the summaries. */
@Injectable()
export class ReadingStore {
  constructor(private readonly database: Database) {}

  /** What is stored for the time after each of these observations. A poll is never late, so it needs no query. */
  async timesAfter(observations: SiteObservation[]): Promise<StoredTimes> {
    const times = observations.flatMap(({ site, at, messageId }, index) =>
      messageId === undefined ? [] : [{ index, siteId: site.id, at }],
    );
    if (times.length === 0) return { overtaken: [], screens: [] };
    const siteIds = times.map(({ siteId }) => siteId);
    const earliest = new Date(Math.min(...times.map(({ at }) => at.getTime())));
    const [overtaken, screens] = await this.database.together([
      this.database.all(queries.overtakenFields(times)),
      this.database.all(screensShownAfter(siteIds, earliest)),
    ]);
    return { overtaken, screens };
  }

  async add(observations: SiteObservation[]): Promise<void> {
    const readings = observations.flatMap((observation) => {
      const { site, at, messageId } = observation;
      return valuesOf(observation).map(({ field, value, problem }): queries.NewReading => {
        const number = typeof value === 'number' ? value : undefined;
        const text = typeof value === 'string' ? value : undefined;
        return { siteId: site.id, field, at, messageId, number, text, problem };
      });
    });
    if (readings.length > 0) await this.database.run(queries.insertReadings(readings));
  }

  /** Stores what these messages of one site say, in place of whatever was read from them before. */
  async replace(siteId: number, messages: SiteObservation[]): Promise<void> {
    const times = messages.map(({ at }) => at);
    await this.database.run(queries.deleteReadingsOf(siteId, messages));
    await this.add(messages);
    for (const hours of [1, 24] as const) {
      await this.database.run(queries.deleteSummaries(siteId, times, hours));
      await this.database.run(queries.insertSummaries(siteId, times, hours));
    }
  }
}
