import { Injectable } from '@nestjs/common';
import { MINUTE } from '../../../libs/time';
import { MailQueue } from '../../mail/mail-queue';
import { Database } from '../../platform/database/database';
import { PhoneNumbers } from '../../sites/phone-numbers';
import { SitesService } from '../../sites/sites.service';
import { KnownNumbers } from '../known-numbers';
import { GatewayLog, type Objection, type Passage } from '../log/gateway-log';
import { GatewayOptions } from '../options';
import { type GatewayMessage, letterOf } from './letter';

export const MAIL_PURPOSES = { relay: 'sms-relay', forward: 'sms-forward' };

export interface Errand {
  path: keyof typeof MAIL_PURPOSES;
  source: string;
  recipient: string;
  subject?: string | null;
  /** Mails an hour for this source, and for the whole path. */
  limits: { source: number; path?: number };
  /** The caller's reason not to send it, for the log. */
  objection?: Objection;
}

/** A controller sends one screen up to three times in two minutes. */
const SAME_SENDING = 3 * MINUTE;

/** Mails an incoming message to one address, unless that would be a loop, a copy or too much. */
@Injectable()
export class SmsMailer {
  constructor(
    private readonly database: Database,
    private readonly queue: MailQueue,
    private readonly log: GatewayLog,
    private readonly options: GatewayOptions,
    private readonly known: KnownNumbers,
    private readonly numbers: PhoneNumbers,
    private readonly sites: SitesService,
  ) {}

  /** Tells whether the recipient has it now, be it from an earlier copy. */
  async send(message: GatewayMessage, errand: Errand): Promise<boolean> {
    const { path, source, recipient, subject = null } = errand;
    const passage: Passage = {
      ...{ path, source, recipient, sender: message.from, siteId: message.site?.id, messageId: message.id },
      fingerprint: this.log.fingerprintOf(subject, message.text),
    };
    const refuse = (objection: Objection): Promise<boolean> => this.log.refused(passage, objection).then(() => false);
    const objection = errand.objection ?? (await this.loopOf(message));
    if (objection) return refuse(objection);

    await this.database.lock(`mail-gateway ${path}`);
    if (message.site && (await this.log.repeatsLatest(passage, SAME_SENDING))) {
      await this.log.duplicate(passage);
      return true;
    }
    const excess = await this.excessOf(errand);
    if (excess) return refuse(excess);
    const letter = letterOf(message, subject, await this.sites.timeZoneOf(message.site));
    const mail = await this.queue.add({ ...letter, recipient, purpose: MAIL_PURPOSES[path], routine: true });
    await this.log.relayed({ ...passage, mailId: mail.id });
    return true;
  }

  private async loopOf({ from, site }: GatewayMessage): Promise<Objection | undefined> {
    if (await this.known.isOurs(from)) return { reason: 'loop', detail: 'It came from one of our own modems.' };
    const { number } = await this.options.fallback();
    return !site && number !== null && (await this.numbers.candidates(from)).includes(number)
      ? { reason: 'loop', detail: "It came from the operator's gateway that our mail falls back on." }
      : undefined;
  }

  private async excessOf({ path, source, limits }: Errand): Promise<Objection | undefined> {
    if ((await this.log.spent(path, source)) >= limits.source)
      return { reason: 'rate-limit', detail: `The limit for ${source} is ${limits.source} mails an hour.` };
    if (limits.path !== undefined && (await this.log.spent(path)) >= limits.path)
      return { reason: 'rate-limit', detail: `The limit for all senders together is ${limits.path} mails an hour.` };
    return undefined;
  }
}
