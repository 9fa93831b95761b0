import { Injectable } from '@nestjs/common';
import { MAIL_FAILED } from '../mail/mail.events';
import { MESSAGE_RECEIVED, type ReceivedMessage } from '../messages/message.events';
import { type EventConsumer, subscribe } from '../platform/events/event';
import { SitesService } from '../sites/sites.service';
import { Fallback } from './fallback';
import { Forwarder } from './forwarding/forwarder';
import { Relay } from './sms-to-mail/relay';

/** Passes incoming SMS on as mail, and mail that cannot leave on as SMS. */
@Injectable()
export class MailGatewayConsumer implements EventConsumer {
  readonly subscriptions = [
    subscribe(MESSAGE_RECEIVED, (messages) => this.passOn(messages)),
    subscribe(MAIL_FAILED, async (failures) => {
      for (const { mailId, fault } of failures) await this.fallback.consider(mailId, fault);
    }),
  ];

  constructor(
    private readonly sites: SitesService,
    private readonly relay: Relay,
    private readonly forwarder: Forwarder,
    private readonly fallback: Fallback,
  ) {}

  private async passOn(received: ReceivedMessage[]): Promise<void> {
    const sites = await this.sites.withIds(received.map(({ siteId }) => siteId));
    const messages = received.map((message) => {
      // It may have been removed since.
      const site = sites.get(message.siteId);
      return { ...message, site, siteId: site?.id ?? null };
    });
    for (const message of messages) await this.relay.consider(message);
    await this.forwarder.consider(messages);
  }
}
