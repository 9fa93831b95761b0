import { Injectable } from '@nestjs/common';
import { normaliseNumber, sameNumber } from '../../libs/gsm';
import { type ReceivedMessage } from '../messages/message.events';
import { Outbox } from '../messages/outbox/outbox';
import { Database } from '../platform/database/database';
import { type Consumed } from '../platform/events/event';
import { Installation } from '../platform/settings/installation';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { modemNumbers, smsWaitingFor, storedMessages } from './mail-gateway.queries';

export const SMS_PURPOSES = { mail: 'mail-to-sms', fallback: 'mail-fallback' };

export interface GatewayMessage extends Consumed<ReceivedMessage> {
  site?: Site;
  /** For the log. Null if retention has deleted the message while its event was waiting. */
  messageId: number | null;
  /** In international form, which is what patterns are compared with. */
  senderNumber: string;
}

/** Recognises the numbers that the gateway must treat with care: those of sites, and those of our own modems. */
@Injectable()
export class KnownNumbers {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly installation: Installation,
    private readonly outbox: Outbox,
  ) {
    sites.saved.subscribe(async ({ site, before }) => site.phone !== before?.phone && this.cancelSmsTo(site));
  }

  /** The site that an SMS to this number may reach. Some networks ignore extra digits at the end of a number. */
  async siteReachedBy(number: string): Promise<Site | undefined> {
    return (await this.sites.findByNumber(number)) ?? this.sites.findByStartOf(number);
  }

  async isOurs(number: string): Promise<boolean> {
    const own = await this.database.all(modemNumbers());
    const { country } = await this.installation.get();
    return own.some((modem) => sameNumber(modem.number, number, country));
  }

  /** Looks up who sent each message. The site is missing if it has been removed since. */
  async withSenders(messages: Consumed<ReceivedMessage>[]): Promise<GatewayMessage[]> {
    const sites = await this.sites.withIds(messages.map(({ siteId }) => siteId));
    const stored = await this.database.all(storedMessages(messages.map(({ id }) => id)));
    const { country } = await this.installation.get();
    return messages.map((message) => {
      const site = sites.get(message.siteId);
      const senderNumber = site?.phone ?? normaliseNumber(message.from, country);
      const messageId = stored.find(({ id }) => id === message.id)?.id ?? null;
      return { ...message, site, siteId: site?.id ?? null, senderNumber, messageId };
    });
  }

  /** An SMS that was queued before its number became a site's was meant for a person, and must not reach machinery. */
  private async cancelSmsTo({ phone }: Site): Promise<void> {
    const waiting = await this.database.all(smsWaitingFor(phone, Object.values(SMS_PURPOSES)));
    for (const { id } of waiting) await this.outbox.cancel(id);
  }
}
