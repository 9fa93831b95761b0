import { Injectable } from '@nestjs/common';
import { DAY } from '../../../libs/time';
import { localTime } from '../../platform/local-time';
import { Warnings } from '../../platform/warnings';
import { isChannelName } from '../contacts/contact.entity';
import { EscalationStore } from '../escalation-store';
import type { EscalationStep } from '../policies/policies.schema';
import { StepChannels } from '../policies/step-channels';
import type { Period } from '../rotas/rotas.schema';
import { RotasService } from '../rotas/rotas.service';
import type { Audience } from './audience';

const HORIZON = 7 * DAY;
const MOST_NAMED = 3;

/** Warns of steps that cannot be carried out as planned, now or in the coming week. */
@Injectable()
export class GapWarning {
  constructor(
    private readonly store: EscalationStore,
    private readonly rotas: RotasService,
    private readonly channels: StepChannels,
    warnings: Warnings,
  ) {
    warnings.register('escalation-gap', () => this.describe());
  }

  private async describe(): Promise<string | undefined> {
    const { audience } = await this.store.load([]);
    const gaps = new Set<string>();
    for (const { name, steps } of audience.setUp.policies) {
      for (const step of steps) for (const gap of await this.gapsOf(step, audience)) gaps.add(`Policy ${name}: ${gap}`);
    }
    const rest = gaps.size > MOST_NAMED ? [`There are ${gaps.size - MOST_NAMED} more.`] : [];
    return [...[...gaps].slice(0, MOST_NAMED), ...rest].join(' ') || undefined;
  }

  private async gapsOf(
    { channel, contactIds, rotaIds, targetId }: EscalationStep,
    audience: Audience,
  ): Promise<string[]> {
    if (!isChannelName(channel)) {
      const isInUse = (await this.channels.targetsOf(channel)).some(({ id }) => id === targetId);
      return isInUse ? [] : [`A step's ${channel} is not in use.`];
    }
    if (contactIds.length + rotaIds.length === 0) return ['A step names nobody. Add a contact to it.'];
    const own = audience.setUp.rotas.filter(({ id }) => rotaIds.includes(id));
    const periods: Period[] = [];
    for (const rota of own) periods.push(...(await this.rotas.periodsAhead(rota, HORIZON)));
    const ids = new Set([...contactIds, ...periods.flatMap((period) => period.contactIds)]);
    const { gaps } = audience.reach(audience.contacts([...ids]), channel);

    const hole = contactIds.length === 0 && firstHoleIn(periods);
    if (!hole || !own[0]) return gaps;
    const names = own.map(({ name }) => name).join(' or ');
    return [
      `Nobody is on call on the rota ${names} at ${localTime(hole, own[0].timeZone, 'yyyy-MM-dd HH:mm')}.`,
      ...gaps,
    ];
  }
}

/** One rota may fill another's holes, as a day rota and a night rota do. */
function firstHoleIn(periods: Period[]): Date | undefined {
  const manned = periods.filter(({ contactIds }) => contactIds.length > 0);
  return periods
    .map(({ from }) => from)
    .sort((a, b) => a.getTime() - b.getTime())
    .find((at) => !manned.some(({ from, to }) => from <= at && at < to));
}
