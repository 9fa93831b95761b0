import { Injectable } from '@nestjs/common';
import { Clock, DAY } from '../../libs/time';
import { Database } from '../platform/database/database';
import { type Page, paginate } from '../platform/http';
import type { Site } from '../sites/site.entity';
import { SitesService, viewOfSite } from '../sites/sites.service';
import { countByState, SITE_HAS_STATE, siteStatesOf, unknownSenders } from './overview.queries';
import type { Fleet, SiteStateQuery, SiteWithState, UnknownNumbers } from './overview.schema';

const MOST_NUMBERS = 20;

@Injectable()
export class OverviewService {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly clock: Clock,
  ) {}

  async counts(): Promise<Fleet> {
    return { items: await this.database.all(countByState(this.clock.now())) };
  }

  async list({ state, ...filters }: SiteStateQuery): Promise<Page<SiteWithState>> {
    const now = this.clock.now();
    const query = this.sites.matching(filters);
    if (state) query.andWhere(SITE_HAS_STATE, { now, state });
    const { items, next } = await paginate(query, filters, 'name');
    const ids = items.map(({ id }) => id);
    const byId = new Map((await this.database.all(siteStatesOf(ids, now))).map((row) => [row.id, row]));
    const withState = (site: Site): SiteWithState[] => {
      const row = byId.get(site.id);
      return row ? [{ ...viewOfSite(site), ...row }] : [];
    };
    return { items: items.flatMap(withState), next };
  }

  /** These may be sites that nobody has added. Their messages raise an alarm only if they read as a fault. */
  async unknownNumbers(): Promise<UnknownNumbers> {
    return { items: await this.database.all(unknownSenders(this.clock.fromNow(-7 * DAY), MOST_NUMBERS)) };
  }
}
