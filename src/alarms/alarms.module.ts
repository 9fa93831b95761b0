import { Module } from '@nestjs/common';
import { CallsModule } from '../calls/calls.module';
import { MessagesModule } from '../messages/messages.module';
import { ModemsModule } from '../modems/modems.module';
import { ProfilesModule } from '../profiles/profiles.module';
import { SitesModule } from '../sites/sites.module';
import { TelemetryModule } from '../telemetry/telemetry.module';
import { AlarmTransitions } from './alarm-transitions';
import { AlarmViews } from './alarm-views';
import { AlarmsController } from './alarms.controller';
import { AlarmsService } from './alarms.service';
import { ClockAlarms } from './built-in/clock-alarms';
import { DiskSpace } from './built-in/disk-space';
import { ModemAlarms } from './built-in/modem-alarms';
import { StrangerAlarms } from './built-in/stranger-alarms';
import { StuckJobs } from './built-in/stuck-jobs';
import { UnrecognisedMessages } from './built-in/unrecognised-messages';
import { AlarmJournal } from './journal/alarm-journal';
import { CallRules } from './rules/call-rules';
import { LimitsController } from './rules/limits/limits.controller';
import { SiteLimits } from './rules/limits/site-limits';
import { RuleChanges } from './rules/rule-changes';
import { RuleRunner } from './rules/rule-runner';
import { Reception } from './rules/silence/reception';
import { SilenceWatch } from './rules/silence/silence-watch';
import { SiteRhythms } from './rules/silence/site-rhythms';
import { WatchesController } from './rules/silence/watches.controller';
import { WatchesService } from './rules/silence/watches.service';
import { ValueRules } from './rules/value-rules';
import { MaintenanceController } from './suppression/maintenance.controller';
import { MaintenanceService } from './suppression/maintenance.service';
import { ShelvingService } from './suppression/shelving.service';

const shared = [AlarmsService, AlarmViews, AlarmJournal, MaintenanceService, WatchesService];
const builtIn = [UnrecognisedMessages, StrangerAlarms, ClockAlarms, ModemAlarms, StuckJobs, DiskSpace];
const rules = [CallRules, RuleRunner, RuleChanges, ValueRules, SiteLimits, SilenceWatch, SiteRhythms, Reception];

@Module({
  imports: [ProfilesModule, SitesModule, ModemsModule, CallsModule, MessagesModule, TelemetryModule],
  controllers: [AlarmsController, MaintenanceController, LimitsController, WatchesController],
  providers: [...shared, ...rules, AlarmTransitions, ShelvingService, ...builtIn],
  exports: shared,
})
export class AlarmsModule {}
