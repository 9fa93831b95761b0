import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Database } from '../platform/database/database';
import { Conflict, Refusal } from '../platform/errors';
import { ProfilesService } from '../profiles/profiles.service';
import type { Site } from '../sites/site.entity';
import { type CommandCarrier, CommandCarriers, type CommandContent, type CarrierPlan } from './carrier';
import { Command } from './command.entity';
import type { Available, Preview, StepRequest } from './commands.schema';
import { CommandSettingsService } from './settings/command-settings.service';
import { resolveSteps } from './steps';

/** Steps to carry out, or a call that only rings. */
export type Action = { steps: StepRequest[] } | { ring: { seconds?: number } };

const LONGEST_QUEUE = 20;

/** Works out what a request comes to at a site, and changes nothing. */
@Injectable()
export class CommandPlanner {
  constructor(
    private readonly database: Database,
    private readonly profiles: ProfilesService,
    private readonly settings: CommandSettingsService,
    private readonly carriers: CommandCarriers,
  ) {}

  async orderOf(site: Site, action: Action): Promise<CommandContent> {
    if ('ring' in action) {
      const ringSeconds = action.ring.seconds ?? (await this.settings.of(site.id)).ringSeconds;
      return { steps: [], repeatable: false, ringSeconds };
    }
    const profile = await this.profiles.find(site.profileId);
    return { ...resolveSteps(action.steps, profile?.commands ?? []), ringSeconds: null };
  }

  /** Throws a `Refusal` for what cannot be sent. */
  async plan(site: Site, action: Action): Promise<CarrierPlan & { order: CommandContent; carrier: CommandCarrier }> {
    const order = await this.orderOf(site, action);
    const carrier = await this.carriers.choose(site, order);
    const plan = await carrier.plan(site, order);
    const ahead = await this.database.repository(Command).countBy({ siteId: site.id, endedAt: IsNull() });
    if (ahead >= LONGEST_QUEUE) throw new Conflict(`${ahead} commands already wait for ${site.name}.`, 'siteId');
    const queued = ahead > 0 ? [`It waits behind ${ahead} other ${ahead === 1 ? 'command' : 'commands'}.`] : [];
    return { ...plan, warnings: [...plan.warnings, ...queued], order, carrier };
  }

  async preview(site: Site, action: Action): Promise<Preview> {
    const about = { siteId: site.id, siteName: site.name };
    try {
      const { carrier, text, modems, warnings } = await this.plan(site, action);
      return { ...about, carrier: carrier.name, text, modems, warnings, refusal: null };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { ...about, carrier: null, text: null, modems: [], warnings: [], refusal: error.message };
    }
  }

  async available(site: Site): Promise<Available> {
    const items: Available['items'] = [];
    for (const command of (await this.profiles.find(site.profileId))?.commands ?? []) {
      const examples = command.type === 'bit' ? [true, false] : [command.min ?? command.max ?? 0];
      const refusals: (string | null)[] = [];
      for (const value of examples) {
        refusals.push((await this.preview(site, { steps: [{ command: command.name, value }] })).refusal);
      }
      const values = examples.filter((value, index): value is boolean => value === !!value && !refusals[index]);
      items.push({ ...command, values, refusal: refusals.includes(null) ? null : (refusals[0] ?? null) });
    }
    // Offered also while it would be refused, so that the preview can say why.
    const ring = await this.carriers.find(site, await this.orderOf(site, { ring: {} }));
    return { items, ring: ring !== undefined };
  }
}
