import { Injectable } from '@nestjs/common';
import { SECOND } from '../../../libs/time';
import { MESSAGE_RECEIVED, type ReceivedMessage } from '../../messages/message.events';
import { Database, isTransient } from '../../platform/database/database';
import type { JobQueue, Lane } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { SELF_TEST } from '../../self-test/self-test.entity';
import { type GatewayMessage, KnownNumbers } from '../known-numbers';
import { listsNumber } from '../patterns';
import { SmsMailer } from '../sms-to-mail/sms-mailer';
import type { ForwardingRule } from './forwarding-rule.entity';
import { ForwardingRulesService } from './forwarding-rules.service';

const RETRY_LANE: Lane = { name: 'forwarding', timeLimitMs: 10 * SECOND };

interface Retry {
  ruleId: number;
  message: unknown;
  publishedAt: string;
  /** The addresses that have got the message through other rules. */
  served: string[];
}

/** Mails incoming messages to the addresses of the rules that match. Each address gets a message once. */
@Injectable()
export class Forwarder {
  private readonly retries: JobQueue<Retry>;

  constructor(
    private readonly database: Database,
    private readonly rules: ForwardingRulesService,
    private readonly known: KnownNumbers,
    private readonly mailer: SmsMailer,
    jobs: Jobs,
  ) {
    this.retries = jobs.define('retry-forwarding', (retry) => this.retry(retry), RETRY_LANE);
  }

  /** Answers without waiting, and says yes when it is not sure. */
  mayWant({ siteId }: ReceivedMessage): boolean {
    return this.rules.coveredSites.mayMatch((siteIds) => siteIds.has(null) || siteIds.has(siteId));
  }

  async forwardAll(messages: GatewayMessage[]): Promise<void> {
    const rules = await this.rules.enabled();
    for (const message of messages) await this.forward(message, rules);
  }

  /** A rule that fails is retried as a job of its own, so the other rules still work and a lasting fault is an alarm. */
  private async forward(message: GatewayMessage, rules: ForwardingRule[]): Promise<void> {
    const served: string[] = [];
    const failed: number[] = [];
    for (const rule of rules.filter((each) => matches(each, message))) {
      try {
        served.push(...(await this.database.savepoint(() => this.apply(rule, message, served))));
      } catch (error) {
        if (isTransient(error)) throw error;
        failed.push(rule.id);
      }
    }
    for (const ruleId of failed) {
      const publishedAt = message.publishedAt.toISOString();
      await this.retries.add({ ruleId, message: MESSAGE_RECEIVED.schema.parse(message), publishedAt, served });
    }
  }

  private async retry({ ruleId, message: stored, publishedAt, served }: Retry): Promise<void> {
    const received = { ...MESSAGE_RECEIVED.schema.parse(stored), publishedAt: new Date(publishedAt) };
    const [message] = await this.known.withSenders([received]);
    const rule = (await this.rules.enabled()).find(({ id }) => id === ruleId);
    if (rule && message && matches(rule, message)) await this.apply(rule, message, served);
  }

  /** Returns the addresses that have got the message through this rule. */
  private async apply(rule: ForwardingRule, message: GatewayMessage, served: string[]): Promise<string[]> {
    const request = { path: 'forward', source: `rule ${rule.id}`, limits: { source: rule.hourlyLimit } } as const;
    const withoutAddress = { ...message, text: message.body ?? message.text };
    const reached: string[] = [];
    for (const recipient of new Set(rule.recipients)) {
      if (!served.includes(recipient) && (await this.mailer.send(withoutAddress, { ...request, recipient })))
        reached.push(recipient);
    }
    return reached;
  }
}

function matches({ siteId, senders, blockedSenders }: ForwardingRule, message: GatewayMessage): boolean {
  // The self-test's SMS comes from Sitewire itself, and the self-test sends its own mail.
  if (message.meaning === SELF_TEST) return false;
  const isListed = siteId === null ? listsNumber(senders, message.senderNumber) : siteId === message.siteId;
  return isListed && !listsNumber(blockedSenders, message.senderNumber);
}
