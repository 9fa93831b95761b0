import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../libs/time';
import type { AnswerReader, IncomingMessage } from '../messages/inbox/incoming-message';
import { MessagesService } from '../messages/messages.service';
import { Outbox } from '../messages/outbox/outbox';
import { Jobs } from '../platform/jobs/jobs';
import { Installation } from '../platform/settings/installation';
import { SitesService } from '../sites/sites.service';
import { SelfTestLog } from './self-test-log';
import { SelfTestMail } from './self-test-mail';
import { SELF_TEST, type SelfTest } from './self-test.entity';
import { canPass, judgeArrival, textOf, tokenIn } from './token';

/** The SMS stays valid until the next day's test, so that a modem that recovers after the last try still passes. */
const VALIDITY_MINUTES = 24 * 60;

/** The first half of a test: an SMS out through the outbox, and back through the inbox. */
@Injectable()
export class SelfTestSms implements AnswerReader {
  constructor(
    private readonly messages: MessagesService,
    private readonly log: SelfTestLog,
    private readonly outbox: Outbox,
    private readonly mail: SelfTestMail,
    private readonly installation: Installation,
    private readonly clock: Clock,
    sites: SitesService,
    jobs: Jobs,
  ) {
    // In a job, to avoid a deadlock: the SMS is locked here, and whoever holds the log's lock may wait to cancel it.
    const changes = jobs.define<{ messageId: number }>('follow-self-test-sms', ({ messageId }) =>
      this.follow(messageId),
    );
    outbox.changed.subscribe(async ({ id, meaning }) => meaning === SELF_TEST && changes.add({ messageId: id }));
    sites.saved.subscribe(
      async ({ site: { phone }, before }) => phone && phone !== before?.phone && this.cancelSmsTo(phone),
    );
  }

  async send(test: SelfTest): Promise<void> {
    const { modemId, number, token, requestedBy } = test;
    if (modemId === null || number === null) throw new Error(`Self-test ${test.id} has no number to text`);
    const { id } = await this.outbox.add({
      to: number,
      text: textOf(token),
      purpose: SELF_TEST,
      // The same priority as an alarm's SMS, so that a long queue does not delay it.
      priority: 'high',
      validityMinutes: VALIDITY_MINUTES,
      modemIds: [modemId],
      requestedBy: requestedBy ?? undefined,
    });
    await this.log.update(test, { stage: 'sending', messageId: id, note: null });
  }

  /** A test runs for minutes, so its SMS can only have expired through a step of the clock. It gets a new one. */
  async replaceIfExpired(test: SelfTest): Promise<void> {
    const sms = test.stage === 'sending' && test.messageId !== null ? await this.messages.find(test.messageId) : null;
    if (!sms || sms.sentAt || this.clock.since(sms.createdAt) < VALIDITY_MINUTES * MINUTE) return;
    if (sms.state === 'failed' || (await this.outbox.cancel(sms.id))) await this.send(test);
  }

  /** Any text to a site may be a command, so a waiting SMS is cancelled at once. The next check reports it. */
  private async cancelSmsTo(phone: string): Promise<void> {
    for (const { number, messageId } of await this.log.open()) {
      if (messageId !== null && number?.startsWith(phone)) await this.outbox.cancel(messageId);
    }
  }

  private async follow(messageId: number): Promise<void> {
    const test = await this.log.findLocked({ messageId });
    const sms = await this.messages.find(messageId);
    if (!test || !sms) return;
    const { state, sentAt, problem: note } = sms;
    if (canPass(test) && !test.receivedAt) {
      await this.log.update(test, { stage: sentAt ? 'receiving' : 'sending', sentAt, note });
    } else if (state === 'queued') {
      // It is no longer needed, but could not be cancelled earlier because a modem was sending it.
      await this.outbox.cancel(messageId);
    }
  }

  async read({ from, text, site, channel, modemId }: IncomingMessage): Promise<string | undefined> {
    // A site's message is never taken for a test, since it could be an alarm.
    const token = !site && channel === 'sms' && tokenIn(text);
    const test = token && (await this.log.findLocked({ token }));
    if (!test) return undefined;
    const verdict = judgeArrival(test, { from, modemId }, (await this.installation.get()).country);
    if (verdict === 'other-sender') return undefined;
    if (verdict === 'proof') await this.cameBack(test);
    return SELF_TEST;
  }

  private async cameBack(test: SelfTest): Promise<void> {
    // A modem may report an error for an SMS that has left, and the outbox would then send another.
    if (test.messageId !== null) await this.outbox.cancel(test.messageId);
    const now = this.clock.now();
    await this.log.update(test, { stage: 'escalation', sentAt: test.sentAt ?? now, receivedAt: now, note: null });
    await this.mail.begin(test);
  }
}
