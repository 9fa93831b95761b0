import { Injectable } from '@nestjs/common';
import { MINUTE } from '../../../libs/time';
import { displayOf, maskPassword } from '../../devices/device-families';
import { MailQueue } from '../../mail/mail-queue';
import { Database } from '../../platform/database/database';
import { localTime } from '../../platform/local-time';
import { PhoneNumbers } from '../../sites/phone-numbers';
import { SitesService } from '../../sites/sites.service';
import { type GatewayMessage, KnownNumbers } from '../known-numbers';
import { GatewayLog, type GatewayRefusal, type NewLogEntry } from '../log/gateway-log';
import { GatewayOptions } from '../options';

export const MAIL_PURPOSES = { relay: 'sms-relay', forward: 'sms-forward' };

interface MailRequest {
  path: keyof typeof MAIL_PURPOSES;
  source: string;
  recipient: string;
  subject?: string | null;
  /** The most mails in an hour for this source, and for the whole path. */
  limits: { source: number; path?: number };
  /** If the caller gives this, no mail is sent and the refusal is logged. */
  refusal?: GatewayRefusal;
}

/** A controller sends one screen up to three times in two minutes. */
const REPEAT_WINDOW = 3 * MINUTE;

/**
 * Mails an incoming message to one address, unless it is in a loop, is a repeat, or is over an hourly limit. Repeats and
 * limits go by the time of the message's event, so that no mail is lost when a backlog is handled all at once.
 */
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

  /** Returns true if the mail was queued, now or for an earlier copy of the message. */
  async send(message: GatewayMessage, request: MailRequest): Promise<boolean> {
    const { path, source, recipient, subject = null } = request;
    const entry: NewLogEntry = {
      ...{ path, source, recipient, sender: message.from, siteId: message.siteId, messageId: message.messageId },
      at: message.publishedAt,
      fingerprint: this.log.fingerprintOf(subject, message.text),
    };
    const refuse = (refusal: GatewayRefusal): Promise<boolean> => this.log.refused(entry, refusal).then(() => false);
    const refusal = request.refusal ?? (await this.checkForLoop(message));
    if (refusal) return refuse(refusal);

    await this.database.lock(`mail-gateway ${path}`);
    if (message.site && (await this.log.repeatsLatest(entry, REPEAT_WINDOW))) {
      await this.log.duplicate(entry);
      return true;
    }
    const excess = await this.checkLimits(request, message.publishedAt);
    if (excess) return refuse(excess);
    const content = smsAsMail(message, subject, await this.sites.timeZoneOf(message.site));
    const mail = await this.queue.add({ ...content, recipient, purpose: MAIL_PURPOSES[path], routine: true });
    await this.log.relayed({ ...entry, mailId: mail.id });
    return true;
  }

  private async checkForLoop({ from, site }: GatewayMessage): Promise<GatewayRefusal | undefined> {
    if (await this.known.isOurs(from)) return { reason: 'loop', detail: 'It came from one of our own modems.' };
    const { number } = await this.options.fallback();
    return !site && number !== null && (await this.numbers.candidates(from)).includes(number)
      ? { reason: 'loop', detail: "It came from the operator's gateway that our mail falls back on." }
      : undefined;
  }

  private async checkLimits({ path, source, limits }: MailRequest, at: Date): Promise<GatewayRefusal | undefined> {
    if ((await this.log.usedInHour(path, source, at)) >= limits.source)
      return { reason: 'rate-limit', detail: `The limit for ${source} is ${limits.source} mails an hour.` };
    if (limits.path !== undefined && (await this.log.usedInHour(path, undefined, at)) >= limits.path)
      return { reason: 'rate-limit', detail: `The limit for all senders together is ${limits.path} mails an hour.` };
    return undefined;
  }
}

/** An SMS as a mail. It always names the real sender, whatever the text claims. */
function smsAsMail(
  { site, from, text, at, problem }: GatewayMessage,
  wantedSubject: string | null,
  timeZone: string,
): { subject: string; text: string } {
  const mask = (words: string): string => maskPassword.inMail(words, site !== undefined);
  const masked = mask(text);
  const rows = displayOf(site?.kind)?.toRows(masked);
  const body = (rows?.map((row) => row.trimEnd()).join('\n') ?? masked).trimEnd() || '(no text)';
  const excerpt = Array.from(body.replace(/\s+/g, ' ').trim()).slice(0, 60).join('');
  const time = localTime(at, timeZone);
  const footer = [`From ${site ? `${site.name} (${from})` : from} at ${time}.`, problem].filter(Boolean).join('\n');
  return {
    subject: `${site?.name ?? from}: ${wantedSubject ? mask(wantedSubject) : excerpt}`,
    text: `${body}\n\n-- \n${footer}\n`,
  };
}
