import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { ProfilesModule } from '../profiles/profiles.module';
import { SitesModule } from '../sites/sites.module';
import { CommandCarriers } from './carrier';
import { CommandStore } from './command-store';
import { CommandPlanner } from './command-planner';
import { CommandQueue } from './command-queue';
import { CommandsController } from './commands.controller';
import { CommandsService } from './commands.service';
import { CommandSettingsService } from './command-settings';
import { SiteCommandsController } from './site-commands.controller';
import { StaleCommands } from './stale-commands';

const shared = [CommandCarriers, CommandStore, CommandPlanner, CommandsService, CommandSettingsService];

@Module({
  imports: [ProfilesModule, SitesModule, AlarmsModule],
  controllers: [CommandsController, SiteCommandsController],
  providers: [...shared, CommandQueue, StaleCommands],
  exports: shared,
})
export class CommandsModule {}
