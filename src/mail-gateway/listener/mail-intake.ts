import { Injectable } from '@nestjs/common';
import { DAY, MINUTE } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { storable } from '../../platform/text';
import type { GatewayAccount } from '../accounts/gateway-account.entity';
import { GatewayLog, type NewLogEntry } from '../log/gateway-log';
import { ownMailAmong } from '../mail-gateway.queries';
import { MailConverter } from './mail-converter';
import type { ReadMail } from './read-mail';
import { Recipients, type MailTarget, type SmtpEnvelope } from './recipients';
import { Rejection } from './rejection';

/** RFC 5321 §4.5.4.1: a client keeps trying for up to five days. */
const RETRIED_FOR = 7 * DAY;
/** Without Message-ID and Date, a mail with the same text counts as a duplicate only for a short time. */
const UNIDENTIFIED_RETRIED_FOR = 10 * MINUTE;

export const sourceOf = ({ id }: GatewayAccount): string => `account ${id}`;

/** Takes a mail for all of its recipients or for none, since SMTP has one answer for them all. */
@Injectable()
export class MailIntake {
  constructor(
    private readonly database: Database,
    private readonly recipients: Recipients,
    private readonly converter: MailConverter,
    private readonly log: GatewayLog,
  ) {}

  /** Resolves after the commit, with the text of the answer to the client. */
  take(envelope: SmtpEnvelope, mail: ReadMail): Promise<string> {
    return this.database.repeatableTransaction(async () => {
      await this.database.lock(`mail-gateway ${sourceOf(envelope.account)}`);
      await this.refuseOurOwn(mail);
      const detail = mail.attachments > 0 ? 'Attachments were left out.' : null;
      let stored = false;
      for (const [recipient, target] of await this.targetsOf(envelope)) {
        const { messageId, dateLine, subject, text } = mail;
        const fingerprint = this.log.fingerprintOf(recipient, envelope.sender, messageId, dateLine, subject, text);
        const entry: NewLogEntry = {
          ...{ path: target.path, siteId: target.site?.id, sender: envelope.sender, recipient, fingerprint, detail },
          source: target.path === 'site-mail' ? recipient : sourceOf(envelope.account),
        };
        if (await this.log.hasRelayed(fingerprint, (messageId ?? dateLine) ? RETRIED_FOR : UNIDENTIFIED_RETRIED_FOR)) {
          await this.log.duplicate(entry);
        } else {
          await this.log.relayed({ ...entry, ...(await this.converter.convert(envelope, mail, target, entry)) });
          stored = true;
        }
      }
      return stored ? ['Stored.', detail].filter(Boolean).join(' ') : 'Stored before, and not taken again.';
    });
  }

  /** Each recipient once, however it was spelt. They are checked again, since a client may wait long after RCPT. */
  private async targetsOf({ account, recipients }: SmtpEnvelope): Promise<Map<string, MailTarget>> {
    const targets = new Map<string, MailTarget>();
    for (const address of recipients) {
      const target = await this.recipients.resolve(account, address);
      targets.set(target.path === 'site-mail' ? `site-${target.site.id}` : target.number, target);
    }
    return targets;
  }

  private async refuseOurOwn({ messageId, references, generated }: ReadMail): Promise<void> {
    const ids = [messageId ?? [], generated ? references : []].flat().map(storable);
    if (await this.database.first(ownMailAmong(ids)))
      throw new Rejection('loop', 'This mail came from Sitewire itself.');
  }
}
