import { Injectable } from '@nestjs/common';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import { TableCache } from '../../platform/database/table-cache';
import { mapPage, type Page, paginate } from '../../platform/http';
import { SitesService } from '../../sites/sites.service';
import type { SiteScope } from '../automation.queries';
import type { FleetPreview, ListQuery } from '../automation.schema';
import { onlySwitchesOff, scopeAfter, AutomationTargets } from '../targets';
import { AutomationRule } from './rule.entity';
import type { NewAutomationRule, AutomationRuleView } from './rules.schema';

@Injectable()
export class RulesService {
  private readonly isAnyEnabled: TableCache<boolean>;

  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly targets: AutomationTargets,
    coordination: Coordination,
  ) {
    this.isAnyEnabled = new TableCache(database, coordination, 'rules', () =>
      database.repository(AutomationRule).existsBy({ enabled: true }),
    );
  }

  /** Answers without waiting, and says yes if it does not know. */
  mayHaveEnabled(): boolean {
    return this.isAnyEnabled.mayMatch(Boolean);
  }

  async view(id: number): Promise<AutomationRuleView> {
    const rule = await this.database.get(AutomationRule, id, 'rule');
    return viewOf(rule, await this.namesFor([rule]));
  }

  async list({ siteId, ...page }: ListQuery): Promise<Page<AutomationRuleView>> {
    const query = this.database.repository(AutomationRule).createQueryBuilder('rule');
    if (siteId) query.where([...(await this.targets.scopesOf(siteId)), { targetSiteId: siteId }]);
    const found = await paginate(query, page, 'name');
    const names = await this.namesFor(found.items);
    return mapPage(found, (rule) => viewOf(rule, names));
  }

  async create(fields: NewAutomationRule): Promise<AutomationRuleView> {
    await this.check(fields);
    return this.save(fields);
  }

  update(id: number, changes: Partial<NewAutomationRule>): Promise<AutomationRuleView> {
    return this.database.transaction(async () => {
      const stored = await this.database.get(AutomationRule, id, 'rule', { lock: true });
      const rule = { ...stored, ...changes, ...scopeAfter(stored, changes) };
      if (!onlySwitchesOff(changes)) await this.check(rule);
      return this.save(rule);
    });
  }

  async remove(id: number): Promise<void> {
    await this.database.get(AutomationRule, id, 'rule');
    await this.database.repository(AutomationRule).delete(id);
  }

  async preview(fields: NewAutomationRule): Promise<FleetPreview> {
    await this.check(fields);
    return this.targets.preview(targetOf(fields), fields.action);
  }

  private async save(rule: NewAutomationRule): Promise<AutomationRuleView> {
    if (rule.enabled) await this.targets.checkAction(targetOf(rule), rule.action);
    const { id } = await this.database.repository(AutomationRule).save({ ...rule });
    this.isAnyEnabled.noteChange();
    return this.view(id);
  }

  private async check(rule: NewAutomationRule): Promise<void> {
    await this.targets.check(rule);
    if (rule.targetSiteId !== null) await this.targets.check(targetOf(rule), 'targetSiteId');
  }

  private namesFor(rules: AutomationRule[]): Promise<Map<number | null, string>> {
    return this.sites.namesOf(rules.flatMap((rule) => [rule, targetOf(rule)]));
  }
}

const targetOf = (rule: NewAutomationRule): SiteScope =>
  rule.targetSiteId === null ? rule : { siteId: rule.targetSiteId, group: null };

function viewOf(rule: AutomationRule, names: Map<number | null, string>): AutomationRuleView {
  return { ...rule, siteName: names.get(rule.siteId) ?? null, targetSiteName: names.get(rule.targetSiteId) ?? null };
}
