import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { ESCALATION_LANE } from '../escalation/escalation.jobs';
import { MailQueue } from '../mail/mail-queue';
import type { Mail } from '../mail/mail.entity';
import type { JobQueue } from '../platform/jobs/job';
import { Jobs } from '../platform/jobs/jobs';
import { Preferences } from '../platform/settings/preferences';
import { SelfTestAlarms } from './self-test-alarms';
import { SelfTestLog } from './self-test-log';
import { SELF_TEST, type SelfTest } from './self-test.entity';
import { selfTestPreference } from './self-test.schema';
import { NO_RECIPIENT, SetUpReader } from './set-up';
import { canPass } from './token';
import { mailOf } from './wording';

/** The second half of a test: a mail goes to the mail server through the same queues as an alarm's mail. */
@Injectable()
export class SelfTestMail {
  private readonly mailings: JobQueue<{ testId: number }>;

  constructor(
    private readonly log: SelfTestLog,
    private readonly mails: MailQueue,
    private readonly setUp: SetUpReader,
    private readonly alarms: SelfTestAlarms,
    private readonly preferences: Preferences,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.mailings = jobs.define('mail-self-test', ({ testId }) => this.queue(testId), ESCALATION_LANE);
    mails.attempted.subscribe(async ({ mail }) => mail.purpose === SELF_TEST && this.follow(mail));
  }

  begin({ id }: SelfTest): Promise<void> {
    return this.mailings.add({ testId: id });
  }

  private async queue(id: number): Promise<void> {
    const test = await this.log.findLocked({ id });
    if (!test || !canPass(test)) return;
    const recipient = await this.setUp.recipient(await this.preferences.get(selfTestPreference));
    if (recipient === null) return this.log.update(test, { note: NO_RECIPIENT });
    const mail = await this.mails.add({ purpose: SELF_TEST, recipient, ...mailOf(test) });
    await this.log.update(test, { stage: 'mailing', mailId: mail.id, recipient, escalatedAt: this.clock.now() });
  }

  private async follow({ id, state, lastError }: Mail): Promise<void> {
    const test = await this.log.findLocked({ mailId: id });
    if (!test || !canPass(test)) return;
    if (state !== 'sent') return this.log.update(test, { note: lastError });
    await this.log.update(test, { state: 'passed', open: false, mailedAt: this.clock.now(), note: null });
    await this.alarms.passed(test);
  }
}
