import { Controller, Get, Patch, Post } from '@nestjs/common';
import { AlarmViews } from '../alarms/alarm-views';
import { alarmSchema, type AlarmView } from '../alarms/alarms.schema';
import { type Actor, CurrentActor, Operation, type Page, pageOf, ValidBody, ValidQuery } from '../platform/http';
import { FirstRun } from './first-run';
import {
  type FirstRunChanges,
  firstRunChangesSchema,
  firstRunSchema,
  type FirstRunView,
  type Fleet,
  fleetSchema,
  type SiteStateQuery,
  siteStateQuerySchema,
  type SiteWithState,
  siteWithStateSchema,
  type TestAlarm,
  testAlarmSchema,
  type UnknownNumbers,
  unknownNumbersSchema,
} from './overview.schema';
import { OverviewService } from './overview.service';

@Controller('api/v1')
export class OverviewController {
  constructor(
    private readonly overview: OverviewService,
    private readonly firstRun: FirstRun,
    private readonly alarms: AlarmViews,
  ) {}

  @Get('fleet')
  @Operation({ summary: 'Count the sites in each state', access: 'viewer', returns: fleetSchema })
  counts(): Promise<Fleet> {
    return this.overview.counts();
  }

  @Get('fleet/sites')
  @Operation({ summary: 'List sites with their state', access: 'viewer', returns: pageOf(siteWithStateSchema) })
  sites(@ValidQuery(siteStateQuerySchema) query: SiteStateQuery): Promise<Page<SiteWithState>> {
    return this.overview.list(query);
  }

  @Get('unknown-numbers')
  @Operation({
    summary: 'List the latest 20 unknown senders of the past week',
    access: 'viewer',
    returns: unknownNumbersSchema,
  })
  unknownNumbers(): Promise<UnknownNumbers> {
    return this.overview.unknownNumbers();
  }

  @Get('first-run')
  @Operation({ summary: 'Show the state of the first-run guide', access: 'administrator', returns: firstRunSchema })
  guide(): Promise<FirstRunView> {
    return this.firstRun.get();
  }

  @Patch('first-run')
  @Operation({
    summary: 'Dismiss the first-run guide, or bring it back',
    access: 'administrator',
    returns: firstRunSchema,
  })
  changeGuide(@ValidBody(firstRunChangesSchema) changes: FirstRunChanges): Promise<FirstRunView> {
    return this.firstRun.change(changes);
  }

  @Post('test-alarms')
  @Operation({
    summary: 'Raise a test alarm, which escalates like any other',
    access: 'administrator',
    returns: alarmSchema,
  })
  async test(@CurrentActor() actor: Actor, @ValidBody(testAlarmSchema) test: TestAlarm): Promise<AlarmView> {
    return this.alarms.of(await this.firstRun.raiseTestAlarm(actor, test));
  }
}
