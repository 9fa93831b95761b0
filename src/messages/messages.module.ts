import { Module } from '@nestjs/common';
import { ModemsModule } from '../modems/modems.module';
import { SitesModule } from '../sites/sites.module';
import { Adoption } from './inbox/adoption';
import { Inbox } from './inbox/inbox';
import { PartJoiner } from './inbox/part-joiner';
import { PduIntake } from './inbox/pdu-intake';
import { MessagesController } from './messages.controller';
import { MessagesService } from './messages.service';
import { Attempts } from './outbox/attempts';
import { DeliveryReports } from './outbox/delivery-reports';
import { Outbox } from './outbox/outbox';
import { Quotas } from './outbox/quotas';
import { Sender } from './outbox/sender';

const shared = [Inbox, Outbox, Quotas, MessagesService];

@Module({
  imports: [SitesModule, ModemsModule],
  controllers: [MessagesController],
  providers: [...shared, PduIntake, PartJoiner, Adoption, Attempts, Sender, DeliveryReports],
  exports: shared,
})
export class MessagesModule {}
