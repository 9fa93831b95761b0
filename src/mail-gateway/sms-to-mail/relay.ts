import { Injectable } from '@nestjs/common';
import { type GatewayMail } from '../../../libs/gsm';
import { UNRECOGNISED } from '../../messages/inbox/incoming-message';
import { KnownNumbers } from '../known-numbers';
import { GatewayLog, type Objection } from '../log/gateway-log';
import { GatewayOptions, type RelayOptions } from '../options';
import { listsAddress, listsNumber } from '../patterns';
import { addressedMail } from './envelope';
import type { GatewayMessage } from './letter';
import { SmsMailer } from './sms-mailer';

const MOST_RECIPIENTS = 5;

/** Our number as an SMS-to-mail gateway (TS 23.040 §3.8). Relayed or not, the text behind the address is read on. */
@Injectable()
export class Relay {
  constructor(
    private readonly options: GatewayOptions,
    private readonly known: KnownNumbers,
    private readonly mailer: SmsMailer,
    private readonly log: GatewayLog,
  ) {}

  async consider(message: GatewayMessage): Promise<void> {
    const wish = addressedMail(message);
    if (wish && message.body !== null) await this.relay(message, wish);
    else if (wish && message.meaning === UNRECOGNISED) await this.noteUnopened(message, wish);
  }

  private async relay(message: GatewayMessage, wish: GatewayMail): Promise<void> {
    const options = await this.options.relay();
    const source = await this.known.senderOf(message);
    const limits = { source: options.hourlyLimitPerSender, path: options.hourlyLimit };
    const recipients = [...new Set(wish.to.map((address) => address.toLowerCase()))];
    const opened = { ...message, text: wish.text };
    const errand = { path: 'relay', source, subject: wish.subject, limits } as const;
    const objection = objectionTo(message, source, recipients, options);
    if (objection) {
      await this.mailer.send(opened, { ...errand, recipient: recipients.join(', '), objection });
      return;
    }
    for (const recipient of recipients) {
      const barred: Objection | undefined = listsAddress(options.allowedRecipients, recipient)
        ? undefined
        : { reason: 'recipient-not-allowed', detail: 'The address is not among the allowed recipients.' };
      await this.mailer.send(opened, { ...errand, recipient, objection: barred });
    }
  }

  /** Leaves a trace of an address that was not acted on: it passed for a display, or the reading failed. */
  private async noteUnopened(message: GatewayMessage, wish: GatewayMail): Promise<void> {
    const { id: messageId, siteId, from: sender, problem } = message;
    const source = await this.known.senderOf(message);
    await this.log.refused(
      { path: 'relay', source, sender, recipient: wish.to.join(', '), siteId, messageId },
      problem
        ? { reason: 'unreadable', detail: problem }
        : { reason: 'recipient-not-allowed', detail: 'It was read as a display, since the address is not allowed.' },
    );
  }
}

function objectionTo(
  { site }: GatewayMessage,
  sender: string,
  recipients: string[],
  { enabled, fromSites, allowedSenders, blockedSenders }: RelayOptions,
): Objection | undefined {
  if (!enabled) return { reason: 'switched-off', detail: 'Relaying SMS as mail is switched off.' };
  if (listsNumber(blockedSenders, sender)) return { reason: 'sender-not-allowed', detail: 'The number is blocked.' };
  if (!(site && fromSites) && !listsNumber(allowedSenders, sender))
    return { reason: 'sender-not-allowed', detail: 'The number is not among the allowed senders.' };
  if (recipients.length > MOST_RECIPIENTS)
    return { reason: 'too-large', detail: `One SMS may name ${MOST_RECIPIENTS} addresses at most.` };
  return undefined;
}
