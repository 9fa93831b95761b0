import type { Database } from '../platform/database/database';
import { Site } from './site.entity';

/** For a job, whose site may be gone by now. */
export function lockedSite(database: Database, id: number): Promise<Site | null> {
  return database.repository(Site).findOne({ where: { id }, lock: { mode: 'for_no_key_update' } });
}
