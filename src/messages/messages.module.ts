import { Module } from '@nestjs/common';
import { ModemsModule } from '../modems/modems.module';
import { SitesModule } from '../sites/sites.module';
import { Adoption } from './inbox/adoption';
import { Inbox } from './inbox/inbox';
import { Intake } from './inbox/intake';
import { SmsAssembler } from './inbox/sms-assembler';
import { MessagesController } from './messages.controller';
import { MessagesService } from './messages.service';
import { Attempts } from './outbox/attempts';
import { DeliveryReports } from './outbox/delivery-reports';
import { Outbox } from './outbox/outbox';
import { Quotas } from './outbox/quotas';
import { Sender } from './outbox/sender';

const shared = [Intake, SmsAssembler, Inbox, Outbox, Quotas, MessagesService];

@Module({
  imports: [SitesModule, ModemsModule],
  controllers: [MessagesController],
  providers: [...shared, Adoption, Attempts, Sender, DeliveryReports],
  exports: shared,
})
export class MessagesModule {}
