import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Ringer } from '../../calls/ringer';
import { MailQueue, type NewMail } from '../../mail/mail-queue';
import { Outbox } from '../../messages/outbox/outbox';
import { Database } from '../../platform/database/database';
import { SitesService } from '../../sites/sites.service';
import { addressOf } from '../contacts/contact.entity';
import { NOTICE_PURPOSE, Dispatch, type Recipient } from './notice.entity';

const RING_SECONDS = 25;

/** Only a mail uses more than `text`, and a ring uses nothing. */
export type Content = Pick<NewMail, 'text'> & Partial<Pick<NewMail, 'subject' | 'html' | 'headers'>>;

/** Hands a dispatch to the mail queue, the outbox or the ringer. */
@Injectable()
export class Carriers {
  constructor(
    private readonly database: Database,
    private readonly mails: MailQueue,
    private readonly outbox: Outbox,
    private readonly ringer: Ringer,
    private readonly sites: SitesService,
    private readonly clock: Clock,
  ) {}

  /** Where to send. Never a site's number: an SMS or a ring can switch machinery there. */
  async addressOf({ contact, channel }: Recipient): Promise<string | null> {
    const address = addressOf(contact, channel);
    return address && channel !== 'email' && (await this.sites.findByNumber(address)) ? null : address;
  }

  async open({ contact, channel }: Recipient, code: string | null = null): Promise<Dispatch> {
    const dispatches = this.database.repository(Dispatch);
    const createdAt = this.clock.now();
    const dispatch = dispatches.create({ contactId: contact.id, channel, code, createdAt, takenOver: false });
    await dispatches.insert(dispatch);
    return dispatch;
  }

  async send(dispatch: Dispatch, to: string, content: Content): Promise<void> {
    await this.database.repository(Dispatch).update(dispatch.id, await this.queue(dispatch, to, content));
  }

  private async queue({ channel }: Dispatch, to: string, content: Content): Promise<Partial<Dispatch>> {
    const purpose = NOTICE_PURPOSE;
    switch (channel) {
      case 'email':
        return { mailId: (await this.mails.add({ subject: 'Sitewire', ...content, purpose, recipient: to })).id };
      case 'sms': {
        const how = { priority: 'high', repeatable: true, mustBeTried: true } as const;
        const sms = await this.outbox.add({ to, text: content.text, purpose, ...how });
        return { messageId: sms.id };
      }
      case 'ring':
        return { callId: (await this.ringer.ring({ to, seconds: RING_SECONDS, purpose })).id };
    }
  }
}
