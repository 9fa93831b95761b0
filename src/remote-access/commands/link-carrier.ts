import { Injectable } from '@nestjs/common';
import { CommandCarriers, type CommandContent, type CarrierPlan } from '../../commands/carrier';
import type { CommandStep } from '../../commands/command.entity';
import { SITE_KINDS } from '../../devices/device-families';
import { Database } from '../../platform/database/database';
import { Conflict, Invalid } from '../../platform/errors';
import type { Site } from '../../sites/site.entity';
import { Clock } from '../../../libs/time';
import { msUntilWithin } from '../dial-up/hours';
import { LinkProtocols } from '../link-protocols';
import { LinkPlans } from '../links/link-plans';
import { CALL_BLOCK_WARNING } from '../links/link-views';
import { allModems } from '../remote-access.queries';
import { parseSteps, problemIn } from '../steps';
import { LinkCommandSender, textOfStep } from './link-command-sender';

/** Offers every link whose device speaks its protocol as a way for commands. */
@Injectable()
export class LinkCarrier {
  constructor(
    private readonly database: Database,
    private readonly plans: LinkPlans,
    private readonly clock: Clock,
    protocols: LinkProtocols,
    sender: LinkCommandSender,
    carriers: CommandCarriers,
  ) {
    for (const kind of SITE_KINDS) {
      carriers.register({
        name: 'link',
        kind,
        serves: async (site, { ringSeconds }) => {
          const plan = ringSeconds === null ? await plans.find(site.id) : undefined;
          return plan !== undefined && !plan.whyMute;
        },
        plan: (site, order) => this.plan(site, order),
        start: (_, command) => sender.queue(command.id).then(() => undefined),
        targetProblem: ({ target, type }) =>
          problemIn(() => protocols.of(kind).parseStep(textOfStep({ target, value: type === 'bit' ? false : 0 }))),
      });
    }
  }

  private async plan(site: Site, { steps }: CommandContent): Promise<CarrierPlan> {
    const { link, protocol, hasCallBlock, timeZone } = await this.plans.get(site.id);
    if (!link.enabled) throw new Conflict(`The link of ${site.name} is switched off.`, 'siteId');
    steps.forEach(refuseIfUntargeted);
    const texts = steps.map(textOfStep);
    parseSteps(protocol, texts);
    const plan: CarrierPlan = {
      text: texts.join(', '),
      modems: [],
      warnings: hasCallBlock ? [CALL_BLOCK_WARNING] : [],
    };
    if (link.line.type !== 'dial-up') return plan;
    const { hours, modemId } = link.line;
    if (hours && msUntilWithin(hours, this.clock.now(), timeZone) > 0)
      plan.warnings.push(`The site may be dialled only from ${hours.from}. The command waits while it is valid.`);
    const modems = (await this.database.all(allModems())).filter(({ id }) => id === modemId);
    return { ...plan, modems: modems.map(({ id, name }) => ({ id, name })) };
  }
}

function refuseIfUntargeted({ command, target }: CommandStep, index: number): void {
  if (command !== undefined && target === undefined)
    throw Invalid.field(`steps.${index}.command`, `"${command}" has no target, so it cannot go over a link`);
}
