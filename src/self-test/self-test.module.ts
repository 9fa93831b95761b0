import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { EscalationModule } from '../escalation/escalation.module';
import { MailModule } from '../mail/mail.module';
import { MessagesModule } from '../messages/messages.module';
import { ModemsModule } from '../modems/modems.module';
import { SitesModule } from '../sites/sites.module';
import { SelfTestAlarms } from './self-test-alarms';
import { SelfTestLog } from './self-test-log';
import { SelfTestMail } from './self-test-mail';
import { SelfTestRunner } from './self-test-runner';
import { SelfTestSms } from './self-test-sms';
import { SelfTestController } from './self-test.controller';
import { SelfTestService } from './self-test.service';
import { SetUpReader } from './set-up';
import { SelfTestTimetable } from './timetable';

@Module({
  imports: [SitesModule, MailModule, ModemsModule, MessagesModule, AlarmsModule, EscalationModule],
  controllers: [SelfTestController],
  providers: [
    SelfTestLog,
    SetUpReader,
    SelfTestAlarms,
    SelfTestMail,
    SelfTestSms,
    SelfTestRunner,
    SelfTestTimetable,
    SelfTestService,
  ],
  exports: [SelfTestSms, SelfTestMail],
})
export class SelfTestModule {}
