import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Clock } from '../../libs/time';
import { ESCALATION_LANE } from '../escalation/escalation.jobs';
import { MailQueue } from '../mail/mail-queue';
import type { Mail } from '../mail/mail.entity';
import { type EventConsumer, EventType, subscribe } from '../platform/events/event';
import { Events } from '../platform/events/events';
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

const SMS_RETURNED = new EventType('self-test.returned', z.object({ testId: z.number() }));

/**
 * The second half of a test. It goes through every lane that an alarm's mail needs, so that it stops if one is stuck:
 * escalation's events, escalation's jobs, and the mail queue.
 */
@Injectable()
export class SelfTestMail implements EventConsumer {
  readonly subscriptions = [
    subscribe(SMS_RETURNED, (tests) => this.mailings.addAll(tests.map(({ testId }) => ({ payload: { testId } })))),
  ];
  private readonly mailings: JobQueue<{ testId: number }>;

  constructor(
    private readonly log: SelfTestLog,
    private readonly mails: MailQueue,
    private readonly setUp: SetUpReader,
    private readonly alarms: SelfTestAlarms,
    private readonly preferences: Preferences,
    private readonly events: Events,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.mailings = jobs.define('mail-self-test', ({ testId }) => this.queue(testId), ESCALATION_LANE);
    mails.attempted.subscribe(async ({ mail }) => mail.purpose === SELF_TEST && this.follow(mail));
  }

  begin({ id }: SelfTest): Promise<void> {
    return this.events.publish([SMS_RETURNED.of({ testId: id })]);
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
