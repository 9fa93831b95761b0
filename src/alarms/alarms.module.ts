import { Module } from '@nestjs/common';
import { CallsModule } from '../calls/calls.module';
import { MessagesModule } from '../messages/messages.module';
import { ModemsModule } from '../modems/modems.module';
import { ProfilesModule } from '../profiles/profiles.module';
import { SitesModule } from '../sites/sites.module';
import { TelemetryModule } from '../telemetry/telemetry.module';
import { AlarmStore } from './alarm-store';
import { AlarmViews } from './alarm-views';
import { AlarmsController } from './alarms.controller';
import { AlarmsService } from './alarms.service';
import { ClockAlarms } from './built-in/clock-alarms';
import { DiskSpace } from './built-in/disk-space';
import { ModemAlarms } from './built-in/modem-alarms';
import { StuckJobs } from './built-in/stuck-jobs';
import { AlarmJournal } from './journal/alarm-journal';
import { AlarmRaisings } from './roll-up/alarm-raisings';
import { CallRules } from './rules/call-rules';
import { LimitsController } from './rules/limits/limits.controller';
import { SiteLimits } from './rules/limits/site-limits';
import { RuleReviews } from './rules/rule-reviews';
import { RuleStore } from './rules/rule-store';
import { Reception } from './rules/silence/reception';
import { SilenceWatch } from './rules/silence/silence-watch';
import { SiteRhythms } from './rules/silence/site-rhythms';
import { WatchesController } from './rules/silence/watches.controller';
import { WatchesService } from './rules/silence/watches.service';
import { MaintenanceController } from './suppression/maintenance.controller';
import { MaintenanceService } from './suppression/maintenance.service';
import { ShelvingService } from './suppression/shelving.service';

const shared = [
  AlarmsService,
  AlarmRaisings,
  AlarmViews,
  AlarmJournal,
  MaintenanceService,
  WatchesService,
  RuleStore,
  SilenceWatch,
];
const builtIn = [ClockAlarms, ModemAlarms, StuckJobs, DiskSpace];
const rules = [CallRules, RuleReviews, SiteLimits, SiteRhythms, Reception];

@Module({
  imports: [ProfilesModule, SitesModule, ModemsModule, CallsModule, MessagesModule, TelemetryModule],
  controllers: [AlarmsController, MaintenanceController, LimitsController, WatchesController],
  providers: [...shared, ...rules, AlarmStore, ShelvingService, ...builtIn],
  exports: shared,
})
export class AlarmsModule {}
