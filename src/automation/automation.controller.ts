import { Controller, Get, Put } from '@nestjs/common';
import { type Actor, CurrentActor, Operation, type Page, pageOf, ValidBody, ValidQuery } from '../platform/http';
import {
  type RunQuery,
  runQuerySchema,
  automationRunSchema,
  type RunView,
  switchSchema,
  type SwitchState,
  switchStateSchema,
} from './automation.schema';
import { AutomationSwitch } from './automation-switch';
import { AutomationRuns } from './automation-runs';

@Controller('api/v1/automation')
export class AutomationController {
  constructor(
    private readonly automation: AutomationSwitch,
    private readonly runs: AutomationRuns,
  ) {}

  @Get()
  @Operation({ summary: 'Show whether automation is paused', access: 'viewer', returns: switchStateSchema })
  get(): Promise<SwitchState> {
    return this.automation.get();
  }

  @Put()
  @Operation({ summary: 'Pause or resume all automation', access: 'operator', returns: switchStateSchema })
  set(@CurrentActor() actor: Actor, @ValidBody(switchSchema) { paused }: { paused: boolean }): Promise<SwitchState> {
    return this.automation.set(paused, actor.name);
  }

  @Get('runs')
  @Operation({
    summary: 'List the runs of schedules and rules',
    access: 'viewer',
    returns: pageOf(automationRunSchema),
  })
  list(@ValidQuery(runQuerySchema) query: RunQuery): Promise<Page<RunView>> {
    return this.runs.list(query);
  }
}
