import { Injectable } from '@nestjs/common';
import type { ChannelName } from '../contacts/contact.entity';
import type { Dispatch } from '../notices/notice.entity';
import type { ContactChannel, QueuedStatus } from './contact-channel';
import { EmailChannel } from './email-channel';
import { RingChannel } from './ring-channel';
import { SmsChannel } from './sms-channel';

export const CHANNEL_PROVIDERS = [EmailChannel, SmsChannel, RingChannel];

/** Every way to tell a person. */
@Injectable()
export class ContactChannels {
  readonly byName: Record<ChannelName, ContactChannel>;

  constructor(email: EmailChannel, sms: SmsChannel, ring: RingChannel) {
    this.byName = { email, sms, ring };
  }

  /** Undefined if nothing could be queued for it. */
  async statusOf(dispatch: Dispatch): Promise<QueuedStatus | undefined> {
    const channel = this.byName[dispatch.channel];
    const queuedId = dispatch[channel.queuedIdColumn];
    return queuedId === null ? undefined : channel.statusOf(queuedId);
  }
}
