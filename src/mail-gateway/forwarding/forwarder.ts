import { Injectable, Logger } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Inbox, type IncomingMessage } from '../../messages/inbox/inbox';
import { Database, isTransient } from '../../platform/database/database';
import { messageOf } from '../../platform/errors';
import { SELF_TEST } from '../../self-test/self-test.entity';
import { KnownNumbers } from '../known-numbers';
import { listsNumber } from '../patterns';
import { SmsMailer } from '../sms-to-mail/sms-mailer';
import { ForwardingRule } from './forwarding-rule.entity';

/** Mails incoming messages to the addresses of the rules that fit, each address once. */
@Injectable()
export class Forwarder {
  private readonly logger = new Logger('Forwarder');

  constructor(
    private readonly database: Database,
    private readonly known: KnownNumbers,
    private readonly mailer: SmsMailer,
    inbox: Inbox,
  ) {
    // A self-test's SMS is our own, and has a mail of its own.
    inbox.received.subscribe(async (message) => message.meaning !== SELF_TEST && this.consider(message));
  }

  private async consider(message: IncomingMessage): Promise<void> {
    const rules = await this.rulesFor(message);
    if (rules.length === 0) return;
    try {
      await this.database.savepoint(() => this.forward(message, rules));
    } catch (error) {
      // A copy by mail is not worth the message itself, and its alarm.
      if (isTransient(error)) throw error;
      this.logger.error(`Message ${message.id} could not be forwarded: ${messageOf(error)}`, error);
    }
  }

  private async rulesFor(message: IncomingMessage): Promise<ForwardingRule[]> {
    const siteIds = message.site ? [IsNull(), message.site.id] : [IsNull()];
    const rules = await this.database
      .repository(ForwardingRule)
      .find({ where: siteIds.map((siteId) => ({ siteId, enabled: true })), order: { id: 'ASC' } });
    if (rules.length === 0) return [];
    const sender = await this.known.senderOf(message);
    return rules.filter(
      ({ siteId, senders, blockedSenders }) =>
        (siteId !== null || listsNumber(senders, sender)) && !listsNumber(blockedSenders, sender),
    );
  }

  private async forward(message: IncomingMessage, rules: ForwardingRule[]): Promise<void> {
    const served = new Set<string>();
    for (const { id, recipients, hourlyLimit } of rules) {
      const errand = { path: 'forward', source: `rule ${id}`, limits: { source: hourlyLimit } } as const;
      for (const recipient of recipients) {
        if (!served.has(recipient) && (await this.mailer.send(message, { ...errand, recipient })))
          served.add(recipient);
      }
    }
  }
}
