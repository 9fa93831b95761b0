import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../libs/time';
import { type AnswerReader, type IncomingMessage } from '../messages/inbox/incoming-message';
import { Message } from '../messages/message.entity';
import { Outbox } from '../messages/outbox/outbox';
import { Database } from '../platform/database/database';
import { Jobs } from '../platform/jobs/jobs';
import { Installation } from '../platform/settings/installation';
import { SitesService } from '../sites/sites.service';
import { MailLeg } from './mail-leg';
import { SELF_TEST, type SelfTest } from './self-test.entity';
import { TestLog } from './test-log';
import { canPass, judgeArrival, textOf, tokenIn } from './test-sms';

/** Up to the next set time, so that a modem that comes back after the last try still passes. */
const VALIDITY_MINUTES = 24 * 60;

/** The first half of a test: an SMS out through the outbox, and back through the inbox. */
@Injectable()
export class SmsLeg implements AnswerReader {
  constructor(
    private readonly database: Database,
    private readonly log: TestLog,
    private readonly outbox: Outbox,
    private readonly mail: MailLeg,
    private readonly installation: Installation,
    private readonly clock: Clock,
    sites: SitesService,
    jobs: Jobs,
  ) {
    // By a job, since the outbox holds the SMS here, and others who hold the log's lock may wait to cancel it.
    const changes = jobs.define<{ messageId: number }>('follow-self-test-sms', ({ messageId }) =>
      this.follow(messageId),
    );
    outbox.changed.subscribe(async ({ id, meaning }) => meaning === SELF_TEST && changes.add({ messageId: id }));
    sites.saved.subscribe(async ({ site: { phone }, before }) => phone && phone !== before?.phone && this.spare(phone));
  }

  async send(test: SelfTest): Promise<void> {
    const { modemId, number, token, requestedBy } = test;
    if (modemId === null || number === null) throw new Error(`Self-test ${test.id} has no number to text`);
    const { id } = await this.outbox.add({
      to: number,
      text: textOf(token),
      purpose: SELF_TEST,
      // Like an alarm's SMS, which a long queue does not hold up either.
      priority: 'high',
      validityMinutes: VALIDITY_MINUTES,
      modemIds: [modemId],
      requestedBy: requestedBy ?? undefined,
    });
    await this.log.update(test, { stage: 'sending', messageId: id, note: null });
  }

  /** No test runs for a day, so its SMS can only have expired by a step of the clock. */
  async replaceIfExpired(test: SelfTest): Promise<void> {
    const sms = test.stage === 'sending' && test.messageId !== null ? await this.find(test.messageId) : null;
    if (!sms || sms.sentAt || this.clock.since(sms.createdAt) < VALIDITY_MINUTES * MINUTE) return;
    if (sms.state === 'failed' || (await this.outbox.cancel(sms.id))) await this.send(test);
  }

  /** Any text to a site may be a command, so a waiting SMS is withdrawn at once. The next look reports the clash. */
  private async spare(phone: string): Promise<void> {
    for (const { number, messageId } of await this.log.open()) {
      if (messageId !== null && number?.startsWith(phone)) await this.outbox.cancel(messageId);
    }
  }

  private async follow(messageId: number): Promise<void> {
    const test = await this.log.findLocked({ messageId });
    const sms = await this.find(messageId);
    if (!test || !sms) return;
    const { state, sentAt, problem: note } = sms;
    if (canPass(test) && !test.receivedAt) {
      await this.log.update(test, { stage: sentAt ? 'receiving' : 'sending', sentAt, note });
    } else if (state === 'queued') {
      // It was in the modem's hands when it ceased to be needed, and could not be cancelled then.
      await this.outbox.cancel(messageId);
    }
  }

  async read({ id, from, text, site, channel }: IncomingMessage): Promise<string | undefined> {
    // Whatever a site says must be read as the site's.
    const token = !site && channel === 'sms' && tokenIn(text);
    const test = token && (await this.log.findLocked({ token }));
    if (!test) return undefined;
    const arrived = { from, modemId: (await this.find(id))?.modemId ?? null };
    const worth = judgeArrival(test, arrived, (await this.installation.get()).country);
    if (worth === 'foreign') return undefined;
    if (worth === 'proof') await this.cameBack(test);
    return SELF_TEST;
  }

  private async cameBack(test: SelfTest): Promise<void> {
    // A modem may report an error for an SMS that has left, and the outbox would then pay for another.
    if (test.messageId !== null) await this.outbox.cancel(test.messageId);
    const now = this.clock.now();
    await this.log.update(test, { stage: 'escalation', sentAt: test.sentAt ?? now, receivedAt: now, note: null });
    await this.mail.begin(test);
  }

  private find(id: number): Promise<Message | null> {
    return this.database.repository(Message).findOneBy({ id });
  }
}
