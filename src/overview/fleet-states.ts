import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { RHYTHM_CAUSE } from '../alarms/rules/causes';
import { underwayAt } from '../alarms/suppression/maintenance.service';
import { Database } from '../platform/database/database';
import { type Page, paginate } from '../platform/http';
import type { Site } from '../sites/site.entity';
import { SitesService, viewOfSite } from '../sites/sites.service';
import type { Fleet, SiteStateQuery, SiteWithState } from './overview.schema';

type Standing = Pick<SiteWithState, 'id' | 'state' | 'alarms' | 'priority'>;

const RANKS = `ARRAY['critical', 'high', 'medium', 'low']`;
const ANNUNCIATED = `state IN ('unacknowledged', 'acknowledged', 'returned')`;

/** One pass over the open alarms and one over the sites. `now` is a parameter's placeholder. */
function standings(now: string, only = ''): string {
  return `
    SELECT s.id, coalesce(a.alarms, 0) AS alarms, (${RANKS})[a.rank] AS priority,
      CASE WHEN w.site_id IS NOT NULL THEN 'maintenance' WHEN a.silent THEN 'silent' WHEN a.alarms > 0 THEN 'alarm'
        WHEN a.shelved THEN 'shelved' WHEN s.last_heard_at IS NULL THEN 'never-heard' ELSE 'normal' END AS state
    FROM sites s
    LEFT JOIN (
      SELECT site_id, count(*) FILTER (WHERE ${ANNUNCIATED}) AS alarms,
        min(array_position(${RANKS}, priority)) FILTER (WHERE ${ANNUNCIATED}) AS rank,
        bool_or(active AND (key LIKE 'rule:silence:%' OR key = '${RHYTHM_CAUSE}')) AS silent, bool_or(state = 'shelved') AS shelved
      FROM alarms WHERE closed_at IS NULL ${only && `AND site_id = ANY(${only})`} GROUP BY site_id
    ) a ON a.site_id = s.id
    LEFT JOIN (
      SELECT DISTINCT site_id FROM maintenance_windows WHERE ${underwayAt(now)}
    ) w ON w.site_id = s.id
    ${only && `WHERE s.id = ANY(${only})`}`;
}

@Injectable()
export class FleetStates {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly clock: Clock,
  ) {}

  async counts(): Promise<Fleet> {
    const sql = `SELECT state, count(*) AS sites FROM (${standings('$1')}) standing GROUP BY 1 ORDER BY 1`;
    return { items: await this.database.rows(sql, [this.clock.now()]) };
  }

  async list({ state, ...filters }: SiteStateQuery): Promise<Page<SiteWithState>> {
    const now = this.clock.now();
    const query = this.sites.matching(filters);
    if (state) {
      // IS TRUE makes Postgres go through the sites by name until the page is full, instead of sorting all that match.
      query.andWhere(`(site.id IN (SELECT id FROM (${standings(':now')}) standing WHERE state = :state)) IS TRUE`, {
        now,
        state,
      });
    }
    const { items, next } = await paginate(query, filters, 'name');
    const found = await this.database.rows<Standing>(standings('$1', '$2'), [now, items.map(({ id }) => id)]);
    const byId = new Map(found.map((standing) => [standing.id, standing]));
    const withState = (site: Site): SiteWithState[] => {
      const standing = byId.get(site.id);
      return standing ? [{ ...viewOfSite(site), ...standing }] : [];
    };
    return { items: items.flatMap(withState), next };
  }
}
