import { Injectable } from '@nestjs/common';
import { HOUR } from '../../libs/time';
import { MailServer } from '../mail/mail-server';
import { SmtpClient } from '../mail/smtp-client';
import { Jobs } from '../platform/jobs/jobs';
import { Lifecycle } from '../platform/lifecycle';
import { RecurringTasks } from '../platform/recurring-tasks';
import { MailAlarms } from './mail-alarms';

const LANE = { name: 'mail-login' };

/** Logs in to the mail server every hour, so that an expired secret is found before an alarm needs the mail. */
@Injectable()
export class MailLoginCheck {
  constructor(
    private readonly server: MailServer,
    private readonly smtp: SmtpClient,
    private readonly alarms: MailAlarms,
    jobs: Jobs,
    lifecycle: Lifecycle,
    tasks: RecurringTasks,
  ) {
    tasks.onOneServer('check-mail-login', HOUR, () => this.check(), LANE);
    const rechecks = jobs.define<object>('recheck-mail-login', () => this.check(), LANE);
    // A new secret comes from the console, or from the settings at a start.
    for (const topic of [server.changed, lifecycle.serving])
      topic.subscribe(async () => (await alarms.isLoginBlamed()) && rechecks.add({}));
  }

  private async check(): Promise<void> {
    const { oauth, hasPassword } = await this.server.describe();
    if (!oauth && !hasPassword && !(await this.alarms.isLoginBlamed())) return;
    try {
      await this.smtp.verify();
    } catch (error) {
      // Any other failure may be over in a moment. If it is not, the next mail raises the alarm.
      await this.alarms.reportIfLoginRefused(error);
      return;
    }
    await this.alarms.loginWorks();
  }
}
