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
import { GatewayLog, type Objection, type Passage } from './log/gateway-log';
import { type FallbackOptions, GatewayOptions } from './options';
import { listsAddress } from './patterns';
import { MAIL_PURPOSES } from './sms-to-mail/sms-mailer';

/** What cannot wait for the internet to come back. Reports and password links can. */
const PRESSING = [NOTICE_PURPOSE, ...Object.values(MAIL_PURPOSES)];
const VALIDITY_MINUTES = 6 * 60;

/**
 * Sends a mail that cannot leave through an operator's SMS-to-mail number, once. The mail stays queued: nobody tells
 * us whether the operator passed it on, and the SMS holds only its beginning.
 */
@Injectable()
export class Fallback {
  constructor(
    private readonly database: Database,
    private readonly options: GatewayOptions,
    private readonly known: KnownNumbers,
    private readonly outbox: Outbox,
    private readonly log: GatewayLog,
    private readonly clock: Clock,
    private readonly queue: MailQueue,
  ) {}

  async consider(mailId: number, fault: MailFault): Promise<void> {
    const mail = await this.queue.find(mailId);
    if (!mail || mail.state === 'sent' || fault === 'recipient' || !PRESSING.includes(mail.purpose)) return;
    const { number, ...options } = await this.options.fallback();
    if (number === null) return;
    if (fault === 'server' && this.clock.since(mail.createdAt) < options.afterMinutes * MINUTE) return;

    await this.database.lock('mail-gateway fallback');
    const earlier = await this.log.ofMail('fallback', mail.id);
    if (earlier.some(({ outcome }) => outcome === 'relayed')) return;
    const passage: Passage = { path: 'fallback', source: number, recipient: mail.recipient, mailId: mail.id };
    const objection = (await this.objectionTo(number, mail, options)) ?? (await this.send(mail, passage, options));
    if (objection && !earlier.some(({ reason }) => reason === objection.reason))
      await this.log.refused(passage, objection);
  }

  /** The number is looked at each time, since it may have become a site's after it was set. */
  private async objectionTo(
    number: string,
    { recipient }: Mail,
    { allowedRecipients }: Omit<FallbackOptions, 'number'>,
  ): Promise<Objection | undefined> {
    if (!listsAddress(allowedRecipients, recipient))
      return { reason: 'recipient-not-allowed', detail: 'The address is not among the allowed recipients.' };
    const site = await this.known.siteReachedBy(number);
    if (site) return { reason: 'site-number', detail: `The fallback number is that of ${site.name}.` };
    if (await this.known.isOurs(number))
      return { reason: 'loop', detail: 'The fallback number is that of one of our modems.' };
    return undefined;
  }

  private async send(
    mail: Mail,
    passage: Passage,
    options: Omit<FallbackOptions, 'number'>,
  ): Promise<Objection | undefined> {
    const sms = fallbackText(mail, options);
    if (!sms) return { reason: 'unknown-recipient', detail: 'An SMS cannot carry this address.' };
    const cost = measureText(sms.text).parts;
    if ((await this.log.spent('fallback')) + cost > options.hourlyLimit)
      return { reason: 'rate-limit', detail: `The limit is ${options.hourlyLimit} SMS an hour.` };
    const { id: messageId } = await this.outbox.add({
      to: passage.source,
      text: sms.text,
      purpose: SMS_PURPOSES.fallback,
      validityMinutes: VALIDITY_MINUTES,
      repeatable: true,
    });
    await this.log.relayed({ ...passage, messageId, cost, detail: sms.shortened ? 'It was shortened to fit.' : null });
    return undefined;
  }
}
