import { Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import { Id, Operation, type Page, pageOf, ValidBody, ValidQuery } from '../../platform/http';
import { type FleetPreview, fleetPreviewSchema, type ListQuery, listQuerySchema } from '../automation.schema';
import {
  type NewAutomationRule,
  newAutomationRuleSchema,
  automationRuleChangesSchema,
  automationRuleSchema,
  type AutomationRuleView,
} from './rules.schema';
import { RulesService } from './rules.service';

@Controller('api/v1/rules')
export class RulesController {
  constructor(private readonly rules: RulesService) {}

  @Get()
  @Operation({ summary: 'List rules', access: 'viewer', returns: pageOf(automationRuleSchema) })
  list(@ValidQuery(listQuerySchema) query: ListQuery): Promise<Page<AutomationRuleView>> {
    return this.rules.list(query);
  }

  @Get(':id')
  @Operation({ summary: 'Show a rule', access: 'viewer', returns: automationRuleSchema })
  get(@Id() id: number): Promise<AutomationRuleView> {
    return this.rules.view(id);
  }

  @Post()
  @Operation({ summary: 'Add a rule', access: 'administrator', returns: automationRuleSchema })
  create(@ValidBody(newAutomationRuleSchema) fields: NewAutomationRule): Promise<AutomationRuleView> {
    return this.rules.create(fields);
  }

  @Post('preview')
  @Operation({
    summary: 'Show what a rule would send',
    access: 'operator',
    returns: fleetPreviewSchema,
    effect: 'none',
    status: 200,
  })
  preview(@ValidBody(newAutomationRuleSchema) fields: NewAutomationRule): Promise<FleetPreview> {
    return this.rules.preview(fields);
  }

  @Patch(':id')
  @Operation({ summary: 'Change a rule', access: 'administrator', returns: automationRuleSchema })
  update(
    @Id() id: number,
    @ValidBody(automationRuleChangesSchema) changes: Partial<NewAutomationRule>,
  ): Promise<AutomationRuleView> {
    return this.rules.update(id, changes);
  }

  @Delete(':id')
  @Operation({ summary: 'Remove a rule', access: 'administrator' })
  remove(@Id() id: number): Promise<void> {
    return this.rules.remove(id);
  }
}
