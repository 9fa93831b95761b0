import { Injectable } from '@nestjs/common';
import { measureText } from '../../libs/gsm';
import { Clock, MINUTE } from '../../libs/time';
import { NOTICE_PURPOSE } from '../escalation/notices/notice.entity';
import { type MailFault } from '../mail/mail-fault';
import type { Mail } from '../mail/mail.entity';
import { MailQueue } from '../mail/mail-queue';
import { Outbox } from '../messages/outbox/outbox';
import { Database } from '../platform/database/database';
import { fallbackText } from './fallback-text';
import { KnownNumbers, SMS_PURPOSES } from './known-numbers';
import { ADDRESS_NOT_ALLOWED, GatewayLog, type GatewayRefusal, type NewLogEntry } from './log/gateway-log';
import { type FallbackOptions, GatewayOptions } from './options';
import { listsAddress } from './patterns';
import { MAIL_PURPOSES } from './sms-to-mail/sms-mailer';

/** Only these mails are sent as SMS. Reports and password links can wait until the mail server is back. */
const URGENT_PURPOSES = [NOTICE_PURPOSE, ...Object.values(MAIL_PURPOSES)];
const VALIDITY_MINUTES = 6 * 60;

type Options = Omit<FallbackOptions, 'number'>;

/**
 * Sends a mail that cannot be delivered as an SMS to an operator's SMS-to-mail number, once. The mail stays queued,
 * because we never learn whether the operator passed it on, and because the SMS holds only its beginning.
 */
@Injectable()
export class SmsFallback {
  constructor(
    private readonly database: Database,
    private readonly options: GatewayOptions,
    private readonly known: KnownNumbers,
    private readonly outbox: Outbox,
    private readonly log: GatewayLog,
    private readonly clock: Clock,
    private readonly queue: MailQueue,
  ) {}

  async sendAll(failures: { mailId: number; fault: MailFault }[]): Promise<void> {
    const { number, ...options } = await this.options.fallback();
    if (number === null) return;
    for (const { mailId, fault } of failures) {
      const mail = fault !== 'recipient' && (await this.queue.find(mailId));
      if (!mail || mail.state === 'sent' || !URGENT_PURPOSES.includes(mail.purpose)) continue;
      const mayStillLeave = fault === 'server' && this.clock.since(mail.createdAt) < options.afterMinutes * MINUTE;
      if (!mayStillLeave) await this.sendOnce(mail, number, options);
    }
  }

  private async sendOnce(mail: Mail, number: string, options: Options): Promise<void> {
    await this.database.lock('mail-gateway fallback');
    const earlier = await this.log.ofMail('fallback', mail.id);
    if (earlier.some(({ outcome }) => outcome === 'relayed')) return;
    const entry: NewLogEntry = { path: 'fallback', source: number, recipient: mail.recipient, mailId: mail.id };
    const refusal = (await this.reasonToRefuse(number, mail, options)) ?? (await this.send(mail, entry, options));
    if (refusal && !earlier.some(({ reason }) => reason === refusal.reason)) await this.log.refused(entry, refusal);
  }

  /** The number is checked each time, because it may have become a site's after it was set. */
  private async reasonToRefuse(
    number: string,
    { recipient }: Mail,
    { allowedRecipients }: Options,
  ): Promise<GatewayRefusal | undefined> {
    if (!listsAddress(allowedRecipients, recipient)) return ADDRESS_NOT_ALLOWED;
    const site = await this.known.siteReachedBy(number);
    if (site) return { reason: 'site-number', detail: `The fallback number is that of ${site.name}.` };
    if (await this.known.isOurs(number))
      return { reason: 'loop', detail: 'The fallback number is that of one of our modems.' };
    return undefined;
  }

  private async send(mail: Mail, entry: NewLogEntry, options: Options): Promise<GatewayRefusal | undefined> {
    const sms = fallbackText(mail, options);
    if (!sms) return { reason: 'unknown-recipient', detail: 'An SMS cannot carry this address.' };
    const cost = measureText(sms.text).parts;
    if ((await this.log.usedInHour('fallback')) + cost > options.hourlyLimit)
      return { reason: 'rate-limit', detail: `The limit is ${options.hourlyLimit} SMS an hour.` };
    const { id: messageId } = await this.outbox.add({
      to: entry.source,
      text: sms.text,
      purpose: SMS_PURPOSES.fallback,
      validityMinutes: VALIDITY_MINUTES,
      repeatable: true,
    });
    await this.log.relayed({ ...entry, messageId, cost, detail: sms.shortened ? 'It was shortened to fit.' : null });
    return undefined;
  }
}
