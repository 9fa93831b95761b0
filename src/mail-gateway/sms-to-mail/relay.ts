import { Injectable } from '@nestjs/common';
import type { GatewayMail } from '../../../libs/gsm';
import { UNRECOGNISED } from '../../messages/inbox/incoming-message';
import type { ReceivedMessage } from '../../messages/message.events';
import type { GatewayMessage } from '../known-numbers';
import { ADDRESS_NOT_ALLOWED, GatewayLog, type GatewayRefusal } from '../log/gateway-log';
import { GatewayOptions, type RelayOptions } from '../options';
import { listsAddress, listsNumber } from '../patterns';
import { addressedMail } from './addressed-sms';
import { SmsMailer } from './sms-mailer';

const MOST_RECIPIENTS = 5;

/** Mails an SMS that begins with an e-mail address, as an operator's SMS-to-mail gateway does (TS 23.040 §3.8). */
@Injectable()
export class Relay {
  constructor(
    private readonly options: GatewayOptions,
    private readonly mailer: SmsMailer,
    private readonly log: GatewayLog,
  ) {}

  /** Also while relaying is switched off, so that the log shows why no mail was sent. */
  wants(message: ReceivedMessage): boolean {
    return requestedMail(message) !== null;
  }

  async relayAll(messages: GatewayMessage[]): Promise<void> {
    let options: RelayOptions | undefined;
    for (const message of messages) {
      const mail = requestedMail(message);
      if (!mail) continue;
      if (message.body === null) await this.logIgnoredAddress(message, mail);
      else await this.relay({ ...message, text: mail.text }, mail, (options ??= await this.options.relay()));
    }
  }

  private async relay(message: GatewayMessage, { to, subject }: GatewayMail, options: RelayOptions): Promise<void> {
    const limits = { source: options.hourlyLimitPerSender, path: options.hourlyLimit };
    const send = async (recipient: string, refusal?: GatewayRefusal): Promise<void> => {
      await this.mailer.send(message, {
        path: 'relay',
        source: message.senderNumber,
        subject,
        limits,
        recipient,
        refusal,
      });
    };
    const recipients = [...new Set(to.map((address) => address.toLowerCase()))];
    const refusal = reasonToRefuse(message, recipients, options);
    if (refusal) return send(recipients.join(', '), refusal);
    for (const recipient of recipients)
      await send(recipient, listsAddress(options.allowedRecipients, recipient) ? undefined : ADDRESS_NOT_ALLOWED);
  }

  /** The pipeline left the address in the text: it took the message for a display, or could not read it at all. */
  private logIgnoredAddress(message: GatewayMessage, { to }: GatewayMail): Promise<void> {
    const { messageId, siteId, from: sender, senderNumber: source, problem, publishedAt: at } = message;
    return this.log.refused(
      { path: 'relay', source, sender, recipient: to.join(', '), siteId, messageId, at },
      problem
        ? { reason: 'unreadable', detail: problem }
        : { reason: 'recipient-not-allowed', detail: 'It was read as a display, since the address is not allowed.' },
    );
  }
}

/** A message that was recognised as a whole asks for no mail, even if it begins with something like an address. */
function requestedMail(message: ReceivedMessage): GatewayMail | null {
  return message.body !== null || message.meaning === UNRECOGNISED ? addressedMail(message) : null;
}

function reasonToRefuse(
  { site, senderNumber: sender }: GatewayMessage,
  recipients: string[],
  { enabled, fromSites, allowedSenders, blockedSenders }: RelayOptions,
): GatewayRefusal | undefined {
  if (!enabled) return { reason: 'switched-off', detail: 'Relaying SMS as mail is switched off.' };
  if (listsNumber(blockedSenders, sender)) return { reason: 'sender-not-allowed', detail: 'The number is blocked.' };
  if (!(site && fromSites) && !listsNumber(allowedSenders, sender))
    return { reason: 'sender-not-allowed', detail: 'The number is not among the allowed senders.' };
  if (recipients.length > MOST_RECIPIENTS)
    return { reason: 'too-large', detail: `One SMS may name ${MOST_RECIPIENTS} addresses at most.` };
  return undefined;
}
