import { Injectable } from '@nestjs/common';
import { Coordination } from '../../platform/database/coordination';
import { Database, explaining } from '../../platform/database/database';
import { TableCache } from '../../platform/database/table-cache';
import { Invalid } from '../../platform/errors';
import { mapPage, type Page, type PageQuery, paginate } from '../../platform/http';
import { SitesService } from '../../sites/sites.service';
import { ForwardingRule } from './forwarding-rule.entity';
import type { NewForwardingRule, ForwardingRuleChanges, ForwardingRuleView } from './forwarding.schema';

const refuseUnknownSite = explaining({ forwarding_rules_site_id_fkey: Invalid.field('siteId', 'is no site') });

@Injectable()
export class ForwardingRulesService {
  /** The ids of the sites that have an enabled rule, and null if there is an enabled rule for senders. */
  readonly coveredSites: TableCache<Set<number | null>>;

  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    coordination: Coordination,
  ) {
    const read = async (): Promise<Set<number | null>> => new Set((await this.enabled()).map(({ siteId }) => siteId));
    this.coveredSites = new TableCache(database, coordination, 'forwarding_rules', read);
  }

  enabled(): Promise<ForwardingRule[]> {
    return this.database.repository(ForwardingRule).find({ where: { enabled: true }, order: { id: 'ASC' } });
  }

  async list(query: PageQuery): Promise<Page<ForwardingRuleView>> {
    const page = await paginate(this.database.repository(ForwardingRule).createQueryBuilder('rule'), query, 'name');
    const names = await this.sites.namesOf(page.items);
    return mapPage(page, (rule) => ({ ...rule, siteName: names.get(rule.siteId) ?? null }));
  }

  async save(fields: NewForwardingRule): Promise<ForwardingRuleView> {
    if ((fields.siteId === null) === (fields.senders.length === 0))
      throw Invalid.field('senders', 'give either senders or a siteId');
    const rule = await this.database.repository(ForwardingRule).save(fields).catch(refuseUnknownSite);
    this.coveredSites.noteChange();
    return { ...rule, siteName: (await this.sites.namesOf([rule])).get(rule.siteId) ?? null };
  }

  async update(id: number, changes: ForwardingRuleChanges): Promise<ForwardingRuleView> {
    return this.save({ ...(await this.get(id)), ...changes });
  }

  async remove(id: number): Promise<void> {
    await this.database.repository(ForwardingRule).remove(await this.get(id));
  }

  private get(id: number): Promise<ForwardingRule> {
    return this.database.get(ForwardingRule, id, 'forwarding rule', { lock: true });
  }
}
