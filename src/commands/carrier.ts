import { Injectable } from '@nestjs/common';
import { Conflict, Invalid } from '../platform/errors';
import { type Profile, ProfilesService } from '../profiles/profiles.service';
import type { ProfileCommand } from '../profiles/sections/commands.schema';
import type { Site, SiteKind } from '../sites/site.entity';
import type { Command } from './command.entity';
import type { CommandUpdate } from './command-state';

/** What a command tells a site to do. */
export type CommandContent = Pick<Command, 'steps' | 'ringSeconds' | 'repeatable'>;

export interface CarrierPlan {
  /** What would go out, with no password in it. */
  text: string;
  /** The modems that may carry it, if it goes by one. */
  modems: { id: number; name: string }[];
  warnings: string[];
}

/**
 * One way in which a device family's commands travel. Its methods run while the site is locked, so they must not wait
 * for a modem or a device. It reports progress to `CommandStore`, at any later time and from any server.
 */
export interface CommandCarrier {
  /** Stored with each command, such as `sms`. Unique within its kind. */
  name: string;
  kind: SiteKind;
  /** Asked only when no other carrier serves the site. */
  lastResort?: boolean;
  serves(site: Site, content: CommandContent): Promise<boolean>;
  /** Changes nothing, and throws a `Refusal` for what cannot be carried. */
  plan(site: Site, content: CommandContent): Promise<CarrierPlan>;
  /** The time before which the site's next command must not start. */
  notBefore?(site: Site): Promise<Date | undefined>;
  /** The command's turn has come: queue the work. A `Refusal` fails the command. */
  start(site: Site, command: Command): Promise<Partial<Pick<Command, 'messageId' | 'callId'>> | undefined>;
  /**
   * Stops a started command that is still `queued`, and tells whether it is certain that nothing has left. A carrier
   * that asks `CommandStore.release` before it writes needs none.
   */
  withdraw?(command: Command): Promise<boolean>;
  /** What becomes of a command whose deadline has passed. By default its outcome is unknown. */
  overdue?(command: Command): Promise<CommandUpdate>;
  /** Why this command's `target` is not one of the family's. Asked when a profile is saved. */
  targetProblem?(command: ProfileCommand & { target: string }): string | undefined;
}

@Injectable()
export class CommandCarriers {
  private readonly all: CommandCarrier[] = [];

  constructor(profiles: ProfilesService) {
    profiles.saved.subscribe(({ profile }) => Promise.resolve(this.checkTargets(profile)));
  }

  register(carrier: CommandCarrier): void {
    if (carrier.lastResort) this.all.push(carrier);
    else this.all.unshift(carrier);
  }

  async find(site: Site, content: CommandContent): Promise<CommandCarrier | undefined> {
    for (const carrier of this.all) {
      if (carrier.kind === site.kind && (await carrier.serves(site, content))) return carrier;
    }
    return undefined;
  }

  async choose(site: Site, content: CommandContent): Promise<CommandCarrier> {
    const carrier = await this.find(site, content);
    if (carrier) return carrier;
    throw new Conflict(
      content.ringSeconds === null
        ? `${site.name} has neither a number nor a link by which it takes commands.`
        : `${site.name} cannot be switched by a call.`,
      'siteId',
    );
  }

  /** The carrier of a stored command. Undefined when the site is now of another kind. */
  of(site: Site, command: Command): CommandCarrier | undefined {
    return this.all.find(({ kind, name }) => kind === site.kind && name === command.carrier);
  }

  private checkTargets({ kind, commands }: Profile): void {
    const carriers = this.all.filter((carrier) => carrier.kind === kind);
    const errors = commands.flatMap(({ target, ...command }, index) => {
      const message = target && carriers.map((one) => one.targetProblem?.({ ...command, target })).find(Boolean);
      return message ? [{ field: `commands.${index}.target`, message }] : [];
    });
    if (errors.length > 0) throw new Invalid(errors);
  }
}
