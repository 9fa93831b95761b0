import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database } from '../../platform/database/database';
import { decodeCursor, encodeCursor, type Page } from '../../platform/http';
import { instant } from '../../platform/schemas';
import {
  lastOfEachField,
  type ListedReading,
  type Position,
  type ReadingFilter,
  readingsOf,
  type SiteReading,
} from './reading-history.queries';
import type { Reading, ReadingQuery } from './readings.schema';

const EXPORT_BATCH = 2000;

const positionSchema = z.tuple([instant, z.int(), z.int()]);
const positionOf = ({ at, ordinal, seriesId }: ListedReading): Position => [at, ordinal, seriesId];

@Injectable()
export class ReadingHistory {
  constructor(private readonly database: Database) {}

  /** The latest reading of each field, which may be a flagged one. */
  latest(siteId: number): Promise<Reading[]> {
    return this.database.all(lastOfEachField([siteId], { withValue: false }));
  }

  /** The latest reading of each field that has a value. */
  latestKnown(siteId: number): Promise<Reading[]> {
    return this.latestKnownOf([siteId]);
  }

  latestKnownOf(siteIds: number[]): Promise<SiteReading[]> {
    return this.database.all(lastOfEachField(siteIds, { withValue: true }));
  }

  async list(siteId: number, { limit, cursor, ...filter }: ReadingQuery): Promise<Page<Reading>> {
    const after = cursor ? decodeCursor(cursor, positionSchema) : undefined;
    const found = await this.database.all(readingsOf(siteId, filter, { oldestFirst: false, limit: limit + 1, after }));
    const last = found.length > limit ? found[limit - 1] : undefined;
    return { items: found.slice(0, limit), next: last ? encodeCursor(positionOf(last)) : null };
  }

  /** Oldest first, holding no connection between batches. */
  async *all(siteId: number, filter: ReadingFilter): AsyncGenerator<Reading> {
    let last: ListedReading | undefined;
    do {
      const page = { oldestFirst: true, limit: EXPORT_BATCH, after: last && positionOf(last) };
      const rows: ListedReading[] = await this.database.all(readingsOf(siteId, filter, page));
      yield* rows;
      last = rows[EXPORT_BATCH - 1];
    } while (last);
  }
}
