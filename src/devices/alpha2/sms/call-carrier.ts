import { Injectable } from '@nestjs/common';
import { Call, type CallState } from '../../../calls/call.entity';
import { CallLog } from '../../../calls/call-log';
import { Ringer } from '../../../calls/ringer';
import { type CommandCarrier, CommandCarriers, type CommandContent, type CarrierPlan } from '../../../commands/carrier';
import { Command } from '../../../commands/command.entity';
import { CommandStore, type Report } from '../../../commands/command-store';
import { CommandSettingsService } from '../../../commands/settings/command-settings.service';
import { Database } from '../../../platform/database/database';
import { Conflict } from '../../../platform/errors';
import { Jobs } from '../../../platform/jobs/jobs';
import type { Site } from '../../../sites/site.entity';
import { AcceptedModems, type ModemChoice } from './accepted-modems';
import { linkInModemMode } from './modem-mode';

const PURPOSE = 'command';

/** A controller never confirms a call, so the best outcome is `delivered`. Any that is not listed is unknown. */
const OUTCOMES: Partial<Record<CallState, Report>> = {
  rang: { state: 'delivered' },
  answered: { state: 'unknown', problem: 'The call was answered, perhaps by a mailbox, or before it had rung enough.' },
  busy: { state: 'failed', problem: 'The number was busy.' },
  'no-answer': { state: 'unanswered', problem: 'No answer: the network ended the call before its time.' },
  'no-carrier': { state: 'unanswered', problem: 'No carrier: the site was out of reach, or the call was cut short.' },
  'no-dialtone': { state: 'failed', problem: 'There was no dial tone.' },
  failed: { state: 'failed' },
};

/** Switches an α2's CD block: calls, lets it ring and hangs up. It never redials, since that switches again. */
@Injectable()
export class CallCarrier implements CommandCarrier {
  readonly name = 'call';
  readonly kind = 'alpha2';
  readonly lastResort = true;

  constructor(
    private readonly database: Database,
    private readonly settings: CommandSettingsService,
    private readonly modems: AcceptedModems,
    private readonly ringer: Ringer,
    private readonly calls: CallLog,
    private readonly store: CommandStore,
    carriers: CommandCarriers,
    jobs: Jobs,
  ) {
    carriers.register(this);
    // By a job, since the call's row is held, and a site's row has to be taken before that.
    const news = jobs.define<{ callId: number }>('follow-ring', ({ callId }) => this.follow(callId));
    calls.ended.subscribe(
      async ({ id, purpose, kind }) => purpose === PURPOSE && kind === 'ring' && news.add({ callId: id }),
    );
  }

  async serves(site: Site, order: CommandContent): Promise<boolean> {
    if (order.ringSeconds === null) return false;
    return site.phone !== null || (await linkInModemMode(this.database, site.id))?.line.type === 'dial-up';
  }

  async plan(site: Site, { ringSeconds }: CommandContent): Promise<CarrierPlan> {
    const { to, modems, warnings } = await this.choose(site);
    return { text: `Ring ${to} for ${ringSeconds} s`, modems, warnings };
  }

  async start(site: Site, { ringSeconds: seconds, requestedBy }: Command): Promise<{ callId: number }> {
    if (seconds === null) throw new Conflict('The command is not a ring.');
    const { to, modemIds } = await this.choose(site);
    const call = await this.ringer.ring({
      to,
      seconds,
      purpose: PURPOSE,
      siteId: site.id,
      modemIds,
      requestedBy,
    });
    return { callId: call.id };
  }

  async withdraw({ callId }: Command): Promise<boolean> {
    if (callId === null || (await this.database.get(Call, callId, 'call', { lock: true })).state !== 'queued')
      return false;
    await this.calls.end(callId, 'failed', { problem: 'It was withdrawn before it was made.' });
    return true;
  }

  private async choose(site: Site): Promise<ModemChoice & { to: string }> {
    const { callers } = await this.settings.of(site.id);
    const link = await linkInModemMode(this.database, site.id);
    const choice = await this.modems.choose(callers, link ? 'land-line-call' : 'call');
    // A link's own number can hold the prefix for an outside line, so it is right only on the link's modem.
    const line = link?.line.type === 'dial-up' ? link.line : undefined;
    const modem = choice.modems.find(({ id }) => id === line?.modemId);
    if (line?.number && modem) return { ...choice, to: line.number, modems: [modem], modemIds: [modem.id] };
    if (site.phone === null) throw new Conflict('The site has no number that an accepted modem can ring.', 'siteId');
    return { ...choice, to: site.phone };
  }

  private async follow(callId: number): Promise<void> {
    const command = await this.database.repository(Command).findOneBy({ callId });
    if (!command) return;
    const { state, problem } = await this.database.get(Call, callId, 'call');
    await this.store.report(command.id, { state: 'unknown', problem, ...OUTCOMES[state], ends: true });
  }
}
