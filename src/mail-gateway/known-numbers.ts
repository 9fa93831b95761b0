import { Injectable } from '@nestjs/common';
import { normaliseNumber, sameNumber } from '../../libs/gsm';
import { Outbox } from '../messages/outbox/outbox';
import { Database } from '../platform/database/database';
import { Installation } from '../platform/settings/installation';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { type GatewayMessage } from './sms-to-mail/letter';

export const SMS_PURPOSES = { mail: 'mail-to-sms', fallback: 'mail-fallback' };

/** Tells the numbers that the gateway must be wary of: those of sites, and our own. */
@Injectable()
export class KnownNumbers {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly installation: Installation,
    private readonly outbox: Outbox,
  ) {
    sites.saved.subscribe(async ({ site, before }) => site.phone !== before?.phone && this.withdrawFrom(site));
  }

  /** The site that an SMS to this stored number may reach, also on a network that ignores surplus digits. */
  async siteReachedBy(number: string): Promise<Site | undefined> {
    return (await this.sites.findByNumber(number)) ?? this.sites.findByStartOf(number);
  }

  async isOurs(number: string): Promise<boolean> {
    const own = await this.database.rows<{ number: string }>(
      `SELECT number FROM modems WHERE number IS NOT NULL
       UNION SELECT known_number FROM modem_health WHERE known_number IS NOT NULL`,
    );
    const { country } = await this.installation.get();
    return own.some((modem) => sameNumber(modem.number, number, country));
  }

  /** Who sent it, in the form that patterns are compared with. */
  async senderOf({ site, from }: GatewayMessage): Promise<string> {
    return site?.phone ?? normaliseNumber(from, (await this.installation.get()).country);
  }

  /** What was queued for a number before it became a site's was never meant for machinery. */
  private async withdrawFrom({ phone }: Site): Promise<void> {
    const queued = await this.database.rows<{ id: number }>(
      `SELECT id FROM outbox JOIN messages ON id = message_id
       WHERE recipient = $1 AND meaning = ANY($2) AND site_id IS NULL`,
      [phone, Object.values(SMS_PURPOSES)],
    );
    for (const { id } of queued) await this.outbox.cancel(id);
  }
}
