import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Events } from '../platform/events/events';
import { storable } from '../platform/text';
import { Topic } from '../platform/topic';
import { Command, CommandEvent, type CommandState } from './command.entity';
import { COMMAND_CHANGED } from './command.events';

export interface Report {
  state: CommandState;
  /** A sentence on what went wrong, or on what the command waits for. */
  problem?: string | null;
  /** Whether the site's next command may go. By default, in every state but `queued`, `sent` and `delivered`. */
  ends?: boolean;
  /** Moves the time at which the queue stops waiting for more news. */
  deadline?: Date;
  actor?: string;
}

export interface CommandChange {
  /** As it is after the change. */
  command: Command;
  before?: Command;
}

type Essentials = Pick<Command, 'siteId' | 'carrier' | 'steps' | 'origin' | 'requestedBy' | 'expiresAt'>;

const UNDER_WAY: CommandState[] = ['queued', 'sent', 'delivered'];

/** What later news may make of each state, so that news which was overtaken changes nothing. */
function mayFollow(before: Command, state: CommandState): boolean {
  if (before.decidedBy !== null) return false;
  if (before.state === state) return before.endedAt === null;
  if (UNDER_WAY.includes(before.state))
    return !UNDER_WAY.includes(state) || UNDER_WAY.indexOf(state) > UNDER_WAY.indexOf(before.state);
  if (before.state === 'unknown') return state !== 'queued' && state !== 'cancelled';
  if (before.state === 'unanswered') return !UNDER_WAY.includes(state) && state !== 'cancelled';
  // A reply names no command, so later evidence can put it in doubt.
  return ['confirmed', 'rejected', 'denied'].includes(before.state) && state === 'unknown';
}

/** The one place where a command is written, so that every change is on its timeline and is published. */
@Injectable()
export class CommandStore {
  readonly changed = new Topic<CommandChange>();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly events: Events,
  ) {}

  /** The command as it is once its site's row is held; null if the site has been removed. Needs a transaction. */
  async hold(id: number): Promise<Command | null> {
    await this.database.rows(
      'SELECT FROM sites WHERE id = (SELECT site_id FROM commands WHERE id = $1) FOR NO KEY UPDATE',
      [id],
    );
    return this.database.repository(Command).findOneBy({ id });
  }

  /** Progress or an outcome. Tells whether it was taken, which it is not when later news came first. */
  report(id: number, report: Report): Promise<boolean> {
    return this.database.transaction(async () => {
      const before = await this.hold(id);
      if (!before || !mayFollow(before, report.state)) return false;
      await this.apply(before, report);
      return true;
    });
  }

  /**
   * The point of no return: makes a started command `sent`, and is true only once, and only while it is still wanted
   * and valid. It commits by itself, so call it while holding no site's row, just before the first byte is written.
   */
  release(id: number, deadline?: Date): Promise<boolean> {
    return this.database.detached(() =>
      this.database.transaction(async () => {
        const command = await this.hold(id);
        if (command?.state !== 'queued' || !command.startedAt || command.expiresAt <= this.clock.now()) return false;
        await this.apply(command, { state: 'sent', deadline });
        return true;
      }),
    );
  }

  open(fields: Essentials & Partial<Command>): Promise<Command> {
    const { steps, ringSeconds, requestedBy } = fields;
    const summary = ringSeconds ? `Ring for ${ringSeconds} s` : steps.map(({ label }) => label).join(', ');
    const defaults = { summary, state: 'queued', repeatable: false, createdAt: this.clock.now() } as const;
    return this.database.transaction(async () => {
      const { id } = await this.database.repository(Command).save({ ...defaults, ...fields });
      const command = await this.database.get(Command, id, 'command');
      await this.addEvent(id, 'queued', null, requestedBy);
      await this.announce({ command });
      return command;
    });
  }

  note(id: number, text: string, actor?: string): Promise<void> {
    return this.addEvent(id, 'note', text, actor);
  }

  /** For the queue and for a person's decision, which hold the site's row and have checked the state themselves. */
  async apply(before: Command, report: Report, fields: Partial<Command> = {}): Promise<Command> {
    const { state, ends = !UNDER_WAY.includes(state), deadline = before.deadline, actor } = report;
    const problem = report.problem ? storable(report.problem) : null;
    const changes = {
      ...fields,
      state,
      problem,
      deadline,
      endedAt: before.endedAt ?? (ends ? this.clock.now() : null),
    };
    await this.database.repository(Command).update(before.id, changes);
    const command = Object.assign(new Command(), before, changes);
    if (state !== before.state) await this.addEvent(before.id, state, problem, actor);
    else if (problem && problem !== before.problem) await this.note(before.id, problem, actor);
    await this.announce({ command, before });
    return command;
  }

  private async announce(change: CommandChange): Promise<void> {
    const { id, siteId, summary, state, problem, origin, requestedBy, createdAt } = change.command;
    const event = COMMAND_CHANGED.of({ id, siteId, summary, state, problem, origin, requestedBy, createdAt });
    if (state !== change.before?.state) await this.events.publish([event]);
    await this.changed.publish(change);
  }

  private async addEvent(
    commandId: number,
    kind: CommandEvent['kind'],
    text: string | null,
    actor?: string,
  ): Promise<void> {
    await this.database.repository(CommandEvent).insert({ commandId, kind, text, actor, at: this.clock.now() });
  }
}
