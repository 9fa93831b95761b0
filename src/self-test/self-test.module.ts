import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { EscalationModule } from '../escalation/escalation.module';
import { MailModule } from '../mail/mail.module';
import { MessagesModule } from '../messages/messages.module';
import { ModemsModule } from '../modems/modems.module';
import { SitesModule } from '../sites/sites.module';
import { MailLeg } from './mail-leg';
import { Runs } from './runs';
import { Scheduler } from './scheduler';
import { SelfTestAlarms } from './self-test-alarms';
import { SelfTestController } from './self-test.controller';
import { SelfTestService } from './self-test.service';
import { SetUpReader } from './set-up-reader';
import { SmsLeg } from './sms-leg';
import { TestLog } from './test-log';
import { Watch } from './watch';

@Module({
  imports: [SitesModule, MailModule, ModemsModule, MessagesModule, AlarmsModule, EscalationModule],
  controllers: [SelfTestController],
  providers: [TestLog, SetUpReader, SelfTestAlarms, MailLeg, SmsLeg, Runs, Scheduler, Watch, SelfTestService],
  exports: [SmsLeg],
})
export class SelfTestModule {}
