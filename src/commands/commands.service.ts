import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Conflict, Forbidden, Invalid, NotFound } from '../platform/errors';
import { type Actor, hasRole, parseInput } from '../platform/http';
import { digestOf } from '../platform/secrets/secrets';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { AUTOMATIC, Command } from './command.entity';
import { CommandStore } from './command-store';
import { type Action, CommandPlanner } from './command-planner';
import { CommandQueue } from './command-queue';
import { type Decision, idempotencySchema, type Preview } from './commands.schema';
import { CommandSettingsService } from './settings/command-settings.service';
import { requestsOf } from './steps';

export interface CommandRequest {
  siteId: number;
  action: Action;
  validityMinutes?: number;
}

type Source = Pick<Command, 'origin' | 'requestedBy'> &
  Partial<Pick<Command, 'repeatOf' | 'idempotencyKey' | 'requestDigest'>>;

/** What people, schedules and rules do with commands. Each joins the transaction that is under way. */
@Injectable()
export class CommandsService {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly planner: CommandPlanner,
    private readonly store: CommandStore,
    private readonly queue: CommandQueue,
    private readonly settings: CommandSettingsService,
    private readonly clock: Clock,
  ) {}

  /** A key that this caller has used before gives the command that it made then. */
  request(actor: Actor, request: CommandRequest, key?: string): Promise<Command> {
    refuseFreeText(actor, request.action);
    const source: Source = { origin: 'request', requestedBy: actor.name };
    if (key === undefined) return this.send(request, source);
    parseInput(idempotencySchema, { 'Idempotency-Key': key });
    const idempotencyKey = digestOf(JSON.stringify([actor.userId ?? actor.name, key]));
    const requestDigest = digestOf(JSON.stringify([request.siteId, request.action, request.validityMinutes]));
    return this.database.transaction(async () => {
      await this.database.lock(`command ${idempotencyKey}`);
      const first = await this.database.repository(Command).findOneBy({ idempotencyKey });
      if (!first) return this.send(request, { ...source, idempotencyKey, requestDigest });
      if (first.requestDigest === requestDigest) return first;
      throw new Conflict(`This key was used for another request, command ${first.id}.`, 'Idempotency-Key');
    });
  }

  /** Does not ask who may: its callers do. Throws a `Refusal` for what cannot be sent. */
  send({ siteId, action, validityMinutes }: CommandRequest, source: Source): Promise<Command> {
    return this.database.transaction(async () => {
      const site = await this.siteOf(siteId, true);
      const { order, carrier, warnings } = await this.planner.plan(site, action);
      const expiresAt = this.clock.fromNow(
        (validityMinutes ?? (await this.settings.of(siteId)).validityMinutes) * MINUTE,
      );
      const command = await this.store.open({ ...order, ...source, siteId, carrier: carrier.name, expiresAt });
      for (const warning of warnings) await this.store.note(command.id, warning);
      await this.queue.review(siteId);
      return command;
    });
  }

  async preview(actor: Actor, { siteId, action }: CommandRequest): Promise<Preview> {
    refuseFreeText(actor, action);
    return this.planner.preview(await this.siteOf(siteId, false), action);
  }

  cancel(actor: Actor, id: number): Promise<void> {
    return this.holding(id, async (command, site) => {
      if (command.state === 'cancelled') return;
      if (await this.queue.withdraw(site, command, { state: 'cancelled', actor: actor.name })) return;
      throw new Conflict('It is too late to cancel this command: it has ended, or may already have left.');
    });
  }

  /** Cancels all commands of schedules and rules that have not left. */
  async cancelAutomatic(actor: string, problem: string): Promise<void> {
    const waiting = await this.database.rows<{ id: number }>(
      `SELECT id FROM commands WHERE ended_at IS NULL AND state = 'queued' AND origin = ANY($1) ORDER BY site_id, id`,
      [AUTOMATIC],
    );
    for (const { id } of waiting) {
      await this.holding(id, (command, site) =>
        this.queue.withdraw(site, command, { state: 'cancelled', actor, problem }),
      );
    }
  }

  /** Settles an open outcome, once. Gives the id of the command that now stands for the matter. */
  decide(actor: Actor, id: number, { decision, comment }: Decision): Promise<number> {
    return this.holding(id, async (command, site) => {
      if (command.decidedBy !== null) throw new Conflict(`${command.decidedBy} has already decided on this command.`);
      if (command.state !== 'unknown' && command.state !== 'unanswered') {
        throw new Conflict(`This command is ${command.state}, so there is nothing to decide.`);
      }
      const again = decision === 'send-again' ? await this.sendAgain(actor, site, command) : undefined;
      const { state, problem } = {
        done: { state: 'confirmed', problem: 'Marked as done by a person; the site did not confirm it.' } as const,
        'not-done': { state: 'failed', problem: 'Marked as not done by a person.' } as const,
        'send-again': { state: command.state, problem: `Sent again as command ${again?.id}.` },
      }[decision];
      const current = await this.database.get(Command, id, 'command');
      await this.store.apply(current, { state, problem, actor: actor.name }, { decidedBy: actor.name });
      if (comment) await this.store.note(id, comment, actor.name);
      return again?.id ?? id;
    });
  }

  private async sendAgain(actor: Actor, site: Site, command: Command): Promise<Command> {
    const action: Action =
      command.ringSeconds === null ? { steps: requestsOf(command.steps) } : { ring: { seconds: command.ringSeconds } };
    refuseFreeText(actor, action);
    if (!(await this.queue.isCurrent(site, command))) {
      throw new Conflict("The site's profile has changed since. Send a new command instead.");
    }
    return this.send({ siteId: site.id, action }, { origin: 'request', requestedBy: actor.name, repeatOf: command.id });
  }

  private holding<Result>(id: number, work: (command: Command, site: Site) => Promise<Result>): Promise<Result> {
    return this.database.transaction(async () => {
      const command = await this.store.hold(id);
      if (!command) throw new NotFound('command', id);
      return work(command, await this.sites.get(command.siteId));
    });
  }

  private siteOf(id: number, lock: boolean): Promise<Site> {
    return this.sites.get(id, { lock }).catch((error: unknown) => {
      throw error instanceof NotFound ? Invalid.field('siteId', `there is no site ${id}`) : error;
    });
  }
}

function refuseFreeText(actor: Actor, action: Action): void {
  if ('steps' in action && action.steps.some((step) => typeof step === 'string') && !hasRole(actor, 'administrator')) {
    throw new Forbidden("Free text is for administrators. Use the commands that the site's profile names.");
  }
}
