import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { SitesModule } from '../sites/sites.module';
import { FirstRun } from './first-run';
import { OverviewController } from './overview.controller';
import { OverviewService } from './overview.service';

@Module({
  imports: [SitesModule, AlarmsModule],
  controllers: [OverviewController],
  providers: [OverviewService, FirstRun],
})
export class OverviewModule {}
