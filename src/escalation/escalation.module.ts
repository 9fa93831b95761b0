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
import { Links } from './acknowledging/links';
import { SmsAnswers } from './acknowledging/sms-answers';
import { Tickets } from './acknowledging/tickets';
import { ContactsController } from './contacts/contacts.controller';
import { ContactsService } from './contacts/contacts.service';
import { EscalationConsumer } from './escalation.consumer';
import { MailAlarms } from './mail-alarms';
import { MailLoginCheck } from './mail-login-check';
import { Carriers } from './notices/carriers';
import { Dispatcher } from './notices/dispatcher';
import { FollowUps } from './notices/follow-ups';
import { Notifier } from './notices/notifier';
import { Results } from './notices/results';
import { Takeover } from './notices/takeover';
import { TestNotices } from './notices/test-notices';
import { DatabaseOutage } from './outage/database-outage';
import { EmergencyNotices } from './outage/emergency-notices';
import { PoliciesController } from './policies/policies.controller';
import { PoliciesService } from './policies/policies.service';
import { StepChannels } from './policies/step-channels';
import { AlarmReport } from './report/alarm-report';
import { ReportController } from './report/report.controller';
import { RotasController } from './rotas/rotas.controller';
import { RotasService } from './rotas/rotas.service';
import { Audience } from './steps/audience';
import { Coverage } from './steps/coverage';
import { Escalator } from './steps/escalator';
import { StepRunner } from './steps/step-runner';

const shared = [ContactsService, RotasService, PoliciesService, StepChannels, SmsAnswers, EscalationConsumer];
const steps = [Audience, StepRunner, Escalator, Coverage];
const notices = [Carriers, Dispatcher, Notifier, FollowUps, Results, Takeover, MailAlarms, MailLoginCheck, TestNotices];
const acknowledging = [Tickets, Acknowledger, Links];

@Module({
  imports: [UsersModule, SitesModule, MailModule, ModemsModule, CallsModule, MessagesModule, AlarmsModule],
  controllers: [ContactsController, RotasController, PoliciesController, AcknowledgementsController, ReportController],
  providers: [...shared, ...steps, ...notices, ...acknowledging, AlarmReport, DatabaseOutage, EmergencyNotices],
  exports: [...shared, Audience],
})
export class EscalationModule {}
