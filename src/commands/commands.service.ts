import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import { Clock, MINUTE } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Conflict, Forbidden, Invalid, NotFound } from '../platform/errors';
import { type Actor, hasRole, mapPage, type Page, paginate, parseInput } from '../platform/http';
import { digestOf } from '../platform/secrets/secrets';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { type CommandState, nextStatus } from './command-state';
import { AUTOMATIC, Command, CommandEvent, statusOf } from './command.entity';
import { CommandStore } from './command-store';
import { type CommandAction, CommandPlanner } from './command-planner';
import { CommandQueue } from './command-queue';
import {
  type CommandDecision,
  type CommandDetail,
  type CommandPreview,
  type CommandQuery,
  type CommandView,
  idempotencySchema,
} from './commands.schema';
import { CommandSettingsService } from './command-settings';
import { requestsOf } from './steps';

export interface CommandRequest {
  siteId: number;
  action: CommandAction;
  validityMinutes?: number;
}

type Source = Pick<Command, 'origin' | 'requestedBy'> &
  Partial<Pick<Command, 'repeatOf' | 'idempotencyKey' | 'requestDigest'>>;

/** What people, schedules and rules do with commands. Each method joins the transaction that is under way. */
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

  /** If this caller has used the idempotency key before, it gets the command of that first request. */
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

  /** Checks no permissions, so its callers must. Throws a `Refusal` for what cannot be sent. */
  send({ siteId, action, validityMinutes }: CommandRequest, source: Source): Promise<Command> {
    return this.database.transaction(async () => {
      const site = await this.siteOf(siteId, true);
      const { content, carrier, warnings } = await this.planner.plan(site, action);
      const expiresAt = this.clock.fromNow(
        (validityMinutes ?? (await this.settings.of(siteId)).validityMinutes) * MINUTE,
      );
      const command = await this.store.create({ ...content, ...source, siteId, carrier: carrier.name, expiresAt });
      for (const warning of warnings) await this.store.note(command.id, warning);
      await this.queue.review(siteId);
      return command;
    });
  }

  async preview(actor: Actor, { siteId, action }: CommandRequest): Promise<CommandPreview> {
    refuseFreeText(actor, action);
    return this.planner.preview(await this.siteOf(siteId, false), action);
  }

  cancel(actor: Actor, id: number): Promise<void> {
    return this.withLock(id, async (command, site) => {
      if (command.state === 'cancelled') return;
      if (await this.queue.withdraw(site, command, { input: 'cancelled', actor: actor.name })) return;
      throw new Conflict('It is too late to cancel this command: it has ended, or may already have left.');
    });
  }

  /** Cancels all commands of schedules and rules that have not left. */
  async cancelAutomatic(actor: string, problem: string): Promise<void> {
    const waiting = await this.database
      .repository(Command)
      .find({ where: { state: 'queued', origin: In(AUTOMATIC) }, order: { siteId: 'ASC', id: 'ASC' } });
    for (const { id } of waiting) {
      await this.withLock(id, (command, site) =>
        this.queue.withdraw(site, command, { input: 'cancelled', actor, problem }),
      );
    }
  }

  /** Settles an open outcome, once. Gives the command's id, or that of the new command if it is sent again. */
  decide(actor: Actor, id: number, { decision, comment }: CommandDecision): Promise<number> {
    return this.withLock(id, async (command, site) => {
      if (command.decidedBy !== null) throw new Conflict(`${command.decidedBy} has already decided on this command.`);
      if (!nextStatus(statusOf(command), decision)) {
        throw new Conflict(`This command is ${command.state}, so there is nothing to decide.`);
      }
      const again = decision === 'send-again' ? await this.sendAgain(actor, site, command) : undefined;
      const problem = {
        done: 'Marked as done by a person; the site did not confirm it.',
        'not-done': 'Marked as not done by a person.',
        'send-again': `Sent again as command ${again?.id}.`,
      }[decision];
      const current = await this.database.get(Command, id, 'command');
      await this.store.apply(current, { input: decision, problem, actor: actor.name }, { decidedBy: actor.name });
      if (comment) await this.store.note(id, comment, actor.name);
      return again?.id ?? id;
    });
  }

  async detail(id: number): Promise<CommandDetail> {
    const command = await this.database.get(Command, id, 'command');
    const timeline = await this.database
      .repository(CommandEvent)
      .find({ where: { commandId: id }, order: { id: 'ASC' } });
    return { ...viewOf(command, await this.sites.namesOf([command])), timeline };
  }

  async list({ siteId, state, origin, only, ...page }: CommandQuery): Promise<Page<CommandView>> {
    const query = this.database.repository(Command).createQueryBuilder('command');
    if (siteId) query.andWhere({ siteId });
    if (state) query.andWhere({ state });
    if (origin) query.andWhere({ origin });
    if (only === 'under-way') query.andWhere({ endedAt: IsNull() });
    if (only === 'undecided') query.andWhere({ state: 'unknown', decidedBy: IsNull() });
    const found = await paginate(query, page);
    const names = await this.sites.namesOf(found.items);
    return mapPage(found, (command) => viewOf(command, names));
  }

  async statesOf(ids: number[]): Promise<Map<number | null, CommandState>> {
    const found = await this.database.repository(Command).findBy({ id: In(ids) });
    return new Map(found.map(({ id, state }) => [id, state]));
  }

  private async sendAgain(actor: Actor, site: Site, command: Command): Promise<Command> {
    const action: CommandAction =
      command.ringSeconds === null ? { steps: requestsOf(command.steps) } : { ring: { seconds: command.ringSeconds } };
    refuseFreeText(actor, action);
    if (!(await this.queue.isCurrent(site, command))) {
      throw new Conflict("The site's profile has changed since. Send a new command instead.");
    }
    return this.send({ siteId: site.id, action }, { origin: 'request', requestedBy: actor.name, repeatOf: command.id });
  }

  private withLock<Result>(id: number, work: (command: Command, site: Site) => Promise<Result>): Promise<Result> {
    return this.database.transaction(async () => {
      const command = await this.store.lock({ id });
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

function refuseFreeText(actor: Actor, action: CommandAction): void {
  if ('steps' in action && action.steps.some((step) => typeof step === 'string') && !hasRole(actor, 'administrator')) {
    throw new Forbidden("Free text is for administrators. Use the commands that the site's profile names.");
  }
}

function viewOf(command: Command, names: Map<number | null, string>): CommandView {
  return { ...command, siteName: names.get(command.siteId) ?? '' };
}
