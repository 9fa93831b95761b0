import { Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import {
  Id,
  Operation,
  type Page,
  pageOf,
  type PageQuery,
  pageQuerySchema,
  ValidBody,
  ValidQuery,
} from '../../platform/http';
import { ForwardingRulesService } from './forwarding-rules.service';
import {
  type NewForwardingRule,
  newForwardingRuleSchema,
  type ForwardingRuleChanges,
  forwardingRuleChangesSchema,
  forwardingRuleSchema,
  type ForwardingRuleView,
} from './forwarding.schema';

@Controller('api/v1/mail-gateway/forwarding-rules')
export class ForwardingRulesController {
  constructor(private readonly rules: ForwardingRulesService) {}

  @Get()
  @Operation({ summary: 'List forwarding rules', access: 'administrator', returns: pageOf(forwardingRuleSchema) })
  list(@ValidQuery(pageQuerySchema) query: PageQuery): Promise<Page<ForwardingRuleView>> {
    return this.rules.list(query);
  }

  @Post()
  @Operation({ summary: 'Add a forwarding rule', access: 'administrator', returns: forwardingRuleSchema })
  create(@ValidBody(newForwardingRuleSchema) rule: NewForwardingRule): Promise<ForwardingRuleView> {
    return this.rules.save(rule);
  }

  @Patch(':id')
  @Operation({ summary: 'Change a forwarding rule', access: 'administrator', returns: forwardingRuleSchema })
  update(
    @Id() id: number,
    @ValidBody(forwardingRuleChangesSchema) changes: ForwardingRuleChanges,
  ): Promise<ForwardingRuleView> {
    return this.rules.update(id, changes);
  }

  @Delete(':id')
  @Operation({ summary: 'Remove a forwarding rule', access: 'administrator' })
  remove(@Id() id: number): Promise<void> {
    return this.rules.remove(id);
  }
}
