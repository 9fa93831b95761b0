import { Injectable } from '@nestjs/common';
import { buildSmr, isSmrPassword, maskSmrPassword, type SmrBlock, SmrError } from '../../../../libs/alpha2';
import { Clock, MINUTE, SECOND } from '../../../../libs/time';
import { type CommandCarrier, CommandCarriers, type CommandContent, type CarrierPlan } from '../../../commands/carrier';
import type { Command, CommandStep } from '../../../commands/command.entity';
import type { CommandUpdate } from '../../../commands/command-state';
import { CommandSettingsService } from '../../../commands/command-settings';
import { Outbox } from '../../../messages/outbox/outbox';
import { Database } from '../../../platform/database/database';
import { Conflict, Invalid } from '../../../platform/errors';
import { ProfilesService } from '../../../profiles/profiles.service';
import type { Site } from '../../../sites/site.entity';
import { SitesService } from '../../../sites/sites.service';
import { smrBlocksOf } from '../command-texts';
import { AcceptedModems, type ModemChoice } from './accepted-modems';
import { LATE_REPLY, REPLY, SMR_PURPOSE } from './reply-history';
import { recentMessages } from './smr.queries';
import { SmrExchange } from './smr-exchange.entity';

/** Commands to an α2's SMR (short message receiving) blocks. `SmrProgress` and `SmrReplies` report their outcome. */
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
    private readonly clock: Clock,
    carriers: CommandCarriers,
  ) {
    carriers.register(this);
  }

  serves(site: Site, content: CommandContent): Promise<boolean> {
    return Promise.resolve(site.phone !== null && content.ringSeconds === null);
  }

  async plan(site: Site, content: CommandContent): Promise<CarrierPlan> {
    const { text, modems, warnings } = await this.prepare(site, content);
    return { text: maskSmrPassword(text), modems, warnings };
  }

  /** Two `OK`s with the same time stamp have the same bytes, so the second would be dropped as a copy of the first. */
  async notBefore({ id }: Site): Promise<Date | undefined> {
    const replies = (await this.database.all(recentMessages(id))).filter(({ meaning }) => meaning === REPLY);
    const last = Math.max(...replies.map(({ createdAt }) => createdAt.getTime()));
    return replies.length > 0 && last <= this.clock.now().getTime() ? new Date(last + SECOND) : undefined;
  }

  async start(site: Site, command: Command): Promise<{ messageId: number }> {
    if (site.phone === null) throw new Conflict('The site has no number.');
    const { text, modemIds } = await this.prepare(site, command);
    const message = await this.outbox.add({
      to: site.phone,
      text,
      maskedText: maskSmrPassword(text),
      purpose: SMR_PURPOSE,
      siteId: site.id,
      priority: 'high',
      validityMinutes: -this.clock.since(command.expiresAt) / MINUTE,
      repeatable: command.repeatable,
      modemIds,
      requestedBy: command.requestedBy,
    });
    const { replySeconds } = await this.settings.of(site.id);
    const listenUntil = new Date(command.expiresAt.getTime() + replySeconds * SECOND + LATE_REPLY);
    const exchange = { commandId: command.id, siteId: site.id, phone: site.phone, listenUntil, sharedReplies: [] };
    await this.database.repository(SmrExchange).insert(exchange);
    return { messageId: message.id };
  }

  /** A message that waits for a second try is stopped too, but its first try may have left. */
  async withdraw({ id, messageId }: Command): Promise<boolean> {
    if (messageId === null || !(await this.outbox.cancel(messageId))) return false;
    return (await this.database.repository(SmrExchange).findOneByOrFail({ commandId: id })).leftAt === null;
  }

  async overdue({ id, state, problem, messageId }: Command): Promise<CommandUpdate> {
    const exchanges = this.database.repository(SmrExchange);
    const { doubt, sharedReplies } = await exchanges.findOneByOrFail({ commandId: id });
    // One of the shared replies was most likely its own. If it went on waiting, later replies would be uncertain too.
    if (sharedReplies.length > 0) await exchanges.update(id, { listenUntil: null });
    if (messageId !== null) await this.outbox.cancel(messageId);
    if (doubt) return { input: 'in-doubt', problem: doubt };
    if (state === 'delivered') return { input: 'timed-out', problem: 'It was delivered, and no reply came in time.' };
    if (state !== 'sent') return { input: 'in-doubt', problem: problem ?? 'Nobody knows whether it left.' };
    return { input: 'timed-out', problem: 'No reply came in time. It may still arrive while it is valid.' };
  }

  private async prepare(site: Site, { steps }: CommandContent): Promise<ModemChoice & { text: string }> {
    if (await this.modems.linkInModemMode(site.id))
      throw new Conflict(`${site.name} is in Modem mode, which has no SMS. Only a ring can switch it.`, 'siteId');
    const profile = await this.profiles.find(site.profileId);
    const text = smrTextOf(steps, this.sites.smrPasswordOf(site), smrBlocksOf(profile?.commands ?? []));
    return { text, ...(await this.modems.choose((await this.settings.of(site.id)).senders, 'sms')) };
  }
}

/** The message for these steps. It refuses what the controller would misread, and names the step. */
function smrTextOf(steps: CommandStep[], password: string | undefined, blocks: SmrBlock[]): string {
  const commands = steps.map(({ command, text }, index) => {
    const field = `steps.${index}`;
    if (text === undefined) throw Invalid.field(field, 'has no SMR text in the profile, so it needs a link');
    // Every viewer can read the steps. A named step is not checked, since refusing its number would reveal the password.
    if (command === undefined && (isSmrPassword(text) || (password && text.match(/\d+/g)?.includes(password)))) {
      throw Invalid.field(
        field,
        "looks like it holds the password. Leave that out: it is taken from the site's settings",
      );
    }
    return text;
  });
  try {
    return buildSmr({ password, commands, blocks });
  } catch (error) {
    if (!(error instanceof SmrError)) throw error;
    throw Invalid.field(error.index === null ? 'steps' : `steps.${error.index}`, error.message);
  }
}
