import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { ESCALATION_LANE } from '../escalation/escalation.jobs';
import type { Mail } from '../mail/mail.entity';
import { MailQueue } from '../mail/mail-queue';
import type { JobQueue } from '../platform/jobs/job';
import { Jobs } from '../platform/jobs/jobs';
import { Preferences } from '../platform/settings/preferences';
import { NO_RECIPIENT } from './obstacles';
import { SelfTestAlarms } from './self-test-alarms';
import { SELF_TEST, type SelfTest } from './self-test.entity';
import { selfTestPreference } from './self-test.schema';
import { SetUpReader } from './set-up-reader';
import { TestLog } from './test-log';
import { canPass } from './test-sms';
import { mailOf } from './wording';

/** The second half of a test: through the lanes that an alarm's mail takes, up to the mail server. */
@Injectable()
export class MailLeg {
  private readonly mailings: JobQueue<{ testId: number }>;

  constructor(
    private readonly log: TestLog,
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
