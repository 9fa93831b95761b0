import { Injectable } from '@nestjs/common';
import { maskSmrPassword } from '../../../../libs/alpha2';
import { Clock, MINUTE, SECOND } from '../../../../libs/time';
import { type CommandCarrier, CommandCarriers, type CommandContent, type CarrierPlan } from '../../../commands/carrier';
import type { Command } from '../../../commands/command.entity';
import type { Report } from '../../../commands/command-store';
import { CommandSettingsService } from '../../../commands/settings/command-settings.service';
import { Outbox } from '../../../messages/outbox/outbox';
import { Database } from '../../../platform/database/database';
import { Conflict } from '../../../platform/errors';
import { ProfilesService } from '../../../profiles/profiles.service';
import type { Site } from '../../../sites/site.entity';
import { SitesService } from '../../../sites/sites.service';
import { smrBlocksOf } from '../command-texts';
import { AcceptedModems, type ModemChoice } from './accepted-modems';
import { linkInModemMode } from './modem-mode';
import { ReplyHistory } from './reply-history';
import { SMR_PURPOSE, SmrProgress } from './smr-progress';
import { smrTextOf } from './smr-text';

/** Commands to an α2's SMR blocks, by SMS. */
@Injectable()
export class SmrCarrier implements CommandCarrier {
  readonly name = 'sms';
  readonly kind = 'alpha2';
  readonly lastResort = true;

  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly profiles: ProfilesService,
    private readonly settings: CommandSettingsService,
    private readonly modems: AcceptedModems,
    private readonly outbox: Outbox,
    private readonly progress: SmrProgress,
    private readonly history: ReplyHistory,
    private readonly clock: Clock,
    carriers: CommandCarriers,
  ) {
    carriers.register(this);
  }

  serves(site: Site, order: CommandContent): Promise<boolean> {
    return Promise.resolve(site.phone !== null && order.ringSeconds === null);
  }

  async plan(site: Site, order: CommandContent): Promise<CarrierPlan> {
    const { text, modems, warnings } = await this.prepare(site, order);
    return { text: maskSmrPassword(text), modems, warnings };
  }

  /** Two `OK`s that are stamped in one second can have the same bytes, and the second would pass for a copy. */
  async notBefore({ id }: Site): Promise<Date | undefined> {
    const last = await this.history.lastReplyAt(id);
    return last && last <= this.clock.now() ? new Date(last.getTime() + SECOND) : undefined;
  }

  async start(site: Site, command: Command): Promise<{ messageId: number }> {
    if (site.phone === null) throw new Conflict('The site has no number.');
    const { text, modemIds } = await this.prepare(site, command);
    const message = await this.outbox.add({
      to: site.phone,
      text,
      purpose: SMR_PURPOSE,
      siteId: site.id,
      priority: 'high',
      validityMinutes: -this.clock.since(command.expiresAt) / MINUTE,
      repeatable: command.repeatable,
      modemIds,
      requestedBy: command.requestedBy,
    });
    await this.progress.begin(command, site.phone);
    return { messageId: message.id };
  }

  withdraw(command: Command): Promise<boolean> {
    return this.progress.withdraw(command);
  }

  overdue(command: Command): Promise<Report> {
    return this.progress.overdue(command);
  }

  private async prepare(site: Site, { steps }: CommandContent): Promise<ModemChoice & { text: string }> {
    if (await linkInModemMode(this.database, site.id))
      throw new Conflict(`${site.name} is in Modem mode, which has no SMS. Only a ring can switch it.`, 'siteId');
    const profile = await this.profiles.find(site.profileId);
    const text = smrTextOf(steps, this.sites.smrPasswordOf(site), smrBlocksOf(profile?.commands ?? []));
    return { text, ...(await this.modems.choose((await this.settings.of(site.id)).senders, 'sms')) };
  }
}
