import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { CommandsModule } from '../commands/commands.module';
import { SitesModule } from '../sites/sites.module';
import { UsersModule } from '../users/users.module';
import { AutomationConsumer } from './automation.consumer';
import { AutomationController } from './automation.controller';
import { AutomationSwitch } from './automation-switch';
import { AutomationRuleRunner } from './rules/automation-rule-runner';
import { RulesController } from './rules/rules.controller';
import { RulesService } from './rules/rules.service';
import { AutomationRuns } from './automation-runs';
import { ScheduleRunner } from './schedules/schedule-runner';
import { SchedulesController } from './schedules/schedules.controller';
import { SchedulesService } from './schedules/schedules.service';
import { AutomationTargets } from './targets';

const shared = [SchedulesService, RulesService, AutomationConsumer];

@Module({
  imports: [UsersModule, SitesModule, AlarmsModule, CommandsModule],
  controllers: [AutomationController, SchedulesController, RulesController],
  providers: [...shared, AutomationSwitch, AutomationRuns, AutomationTargets, ScheduleRunner, AutomationRuleRunner],
  exports: shared,
})
export class AutomationModule {}
