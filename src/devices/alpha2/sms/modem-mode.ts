import type { Database } from '../../../platform/database/database';
import { SiteLink } from '../../../remote-access/links/link.entity';
import type { Alpha2Settings } from '../wired/operations';

/** The site's link, if it says that the controller is in Modem mode. That holds also while it is switched off. */
export async function linkInModemMode(database: Database, siteId: number): Promise<SiteLink | undefined> {
  const link = await database.repository(SiteLink).findOneBy({ id: siteId });
  return link && (link.device as Alpha2Settings).mode === 'modem' ? link : undefined;
}
