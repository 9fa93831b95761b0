import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { CommandsModule } from '../commands/commands.module';
import { SitesModule } from '../sites/sites.module';
import { UsersModule } from '../users/users.module';
import { AutomationConsumer } from './automation.consumer';
import { AutomationController } from './automation.controller';
import { AutomationSwitch } from './automation-switch';
import { RuleRunner } from './rules/rule-runner';
import { RulesController } from './rules/rules.controller';
import { RulesService } from './rules/rules.service';
import { Runs } from './runs';
import { Scheduler } from './schedules/scheduler';
import { SchedulesController } from './schedules/schedules.controller';
import { SchedulesService } from './schedules/schedules.service';
import { Targets } from './targets';

const shared = [SchedulesService, RulesService, AutomationConsumer];

@Module({
  imports: [UsersModule, SitesModule, AlarmsModule, CommandsModule],
  controllers: [AutomationController, SchedulesController, RulesController],
  providers: [...shared, AutomationSwitch, Runs, Targets, Scheduler, RuleRunner],
  exports: shared,
})
export class AutomationModule {}
