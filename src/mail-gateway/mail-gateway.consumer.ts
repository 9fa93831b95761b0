import { Injectable } from '@nestjs/common';
import { MAIL_FAILED } from '../mail/mail.events';
import { MESSAGE_RECEIVED } from '../messages/message.events';
import { type EventConsumer, subscribe } from '../platform/events/event';
import { Forwarder } from './forwarding/forwarder';
import { KnownNumbers } from './known-numbers';
import { SmsFallback } from './sms-fallback';
import { Relay } from './sms-to-mail/relay';

/** Passes incoming SMS on as mail, and sends mail that cannot be delivered as SMS. */
@Injectable()
export class MailGatewayConsumer implements EventConsumer {
  readonly subscriptions = [
    subscribe(
      MESSAGE_RECEIVED,
      async (received) => {
        const messages = await this.known.withSenders(received);
        await this.relay.relayAll(messages);
        await this.forwarder.forwardAll(messages);
      },
      (message) => this.relay.wants(message) || this.forwarder.mayWant(message),
    ),
    subscribe(MAIL_FAILED, (failures) => this.fallback.sendAll(failures)),
  ];

  constructor(
    private readonly known: KnownNumbers,
    private readonly relay: Relay,
    private readonly forwarder: Forwarder,
    private readonly fallback: SmsFallback,
  ) {}
}
