import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { CallsModule } from '../calls/calls.module';
import { MailModule } from '../mail/mail.module';
import { MessagesModule } from '../messages/messages.module';
import { ModemsModule } from '../modems/modems.module';
import { SitesModule } from '../sites/sites.module';
import { UsersModule } from '../users/users.module';
import { AcknowledgementsController } from './acknowledging/acknowledgements.controller';
import { Acknowledger } from './acknowledging/acknowledger';
import { LinkAnswers } from './acknowledging/link-answers';
import { SmsAnswers } from './acknowledging/sms-answers';
import { LinksAndCodes } from './acknowledging/links-and-codes';
import { CHANNEL_PROVIDERS, ContactChannels } from './channels/contact-channels';
import { ContactsController } from './contacts/contacts.controller';
import { ContactsService } from './contacts/contacts.service';
import { EscalationStore } from './escalation-store';
import { EscalationConsumer } from './escalation.consumer';
import { MailAlarms } from './mail-alarms';
import { MailLoginCheck } from './mail-login-check';
import { ChannelFailover } from './notices/channel-failover';
import { NoticeSender } from './notices/notice-sender';
import { Notifier } from './notices/notifier';
import { DatabaseOutage } from './outage/database-outage';
import { EmergencyNotices } from './outage/emergency-notices';
import { PoliciesController } from './policies/policies.controller';
import { PoliciesService } from './policies/policies.service';
import { StepChannels } from './policies/step-channels';
import { AlarmReport } from './report/alarm-report';
import { ReportController } from './report/report.controller';
import { RotasController } from './rotas/rotas.controller';
import { RotasService } from './rotas/rotas.service';
import { GapWarning } from './steps/gap-warning';
import { Escalator } from './steps/escalator';
import { TargetSteps } from './steps/target-steps';

const shared = [
  ContactsService,
  RotasService,
  PoliciesService,
  StepChannels,
  SmsAnswers,
  EscalationConsumer,
  EscalationStore,
];
const steps = [Escalator, TargetSteps, GapWarning];
const notices = [...CHANNEL_PROVIDERS, ContactChannels, NoticeSender, Notifier, ChannelFailover];
const acknowledging = [LinksAndCodes, Acknowledger, LinkAnswers];
const ownTroubles = [MailAlarms, MailLoginCheck, DatabaseOutage, EmergencyNotices];

@Module({
  imports: [UsersModule, SitesModule, MailModule, ModemsModule, CallsModule, MessagesModule, AlarmsModule],
  controllers: [ContactsController, RotasController, PoliciesController, AcknowledgementsController, ReportController],
  providers: [...shared, ...steps, ...notices, ...acknowledging, ...ownTroubles, AlarmReport],
  exports: shared,
})
export class EscalationModule {}
