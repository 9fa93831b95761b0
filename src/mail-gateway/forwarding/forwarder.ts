import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import { SELF_TEST } from '../../self-test/self-test.entity';
import { KnownNumbers } from '../known-numbers';
import { listsNumber } from '../patterns';
import { type GatewayMessage } from '../sms-to-mail/letter';
import { SmsMailer } from '../sms-to-mail/sms-mailer';
import { ForwardingRule } from './forwarding-rule.entity';

/** Mails incoming messages to the addresses of the rules that fit, each address once. */
@Injectable()
export class Forwarder {
  constructor(
    private readonly database: Database,
    private readonly known: KnownNumbers,
    private readonly mailer: SmsMailer,
  ) {}

  async consider(messages: GatewayMessage[]): Promise<void> {
    const all = await this.database.repository(ForwardingRule).find({ where: { enabled: true }, order: { id: 'ASC' } });
    // A self-test's SMS is our own, and has a mail of its own.
    for (const message of messages.filter(({ meaning }) => meaning !== SELF_TEST)) {
      const ofItsSite = all.filter(({ siteId }) => siteId === null || siteId === message.siteId);
      if (ofItsSite.length === 0) continue;
      const sender = await this.known.senderOf(message);
      const rules = ofItsSite.filter(
        ({ siteId, senders, blockedSenders }) =>
          (siteId !== null || listsNumber(senders, sender)) && !listsNumber(blockedSenders, sender),
      );
      await this.forward({ ...message, text: message.body ?? message.text }, rules);
    }
  }

  private async forward(message: GatewayMessage, rules: ForwardingRule[]): Promise<void> {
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
