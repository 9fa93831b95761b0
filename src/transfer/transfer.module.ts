import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { EscalationModule } from '../escalation/escalation.module';
import { MessagesModule } from '../messages/messages.module';
import { ProfilesModule } from '../profiles/profiles.module';
import { SitesModule } from '../sites/sites.module';
import { ExportsController } from './exports/exports.controller';
import { ExportsService } from './exports/exports.service';
import { ContactImport } from './imports/contact-import';
import { ImportsController } from './imports/imports.controller';
import { ImportsService } from './imports/imports.service';
import { SiteImport } from './imports/site-import';

@Module({
  imports: [ProfilesModule, SitesModule, MessagesModule, AlarmsModule, EscalationModule],
  controllers: [ImportsController, ExportsController],
  providers: [ImportsService, SiteImport, ContactImport, ExportsService],
})
export class TransferModule {}
