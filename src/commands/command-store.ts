import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { AlarmsService } from '../alarms/alarms.service';
import { Database } from '../platform/database/database';
import { Events } from '../platform/events/events';
import { JobKind } from '../platform/jobs/job';
import { Jobs } from '../platform/jobs/jobs';
import { storable } from '../platform/text';
import { SitesService } from '../sites/sites.service';
import { Command, CommandEvent, statusOf } from './command.entity';
import { COMMAND_CHANGED } from './command.events';
import { type CommandUpdate, nextStatus } from './command-state';
import { type BadOutcome, CommandSettingsService } from './command-settings';

/** Makes `CommandQueue` look at a site's commands again. */
export const REVIEW_COMMANDS = new JobKind<{ siteId: number }>('review-commands');

/** Begins the key of an alarm about a rule's command. Such an alarm must not start another rule. */
export const RULE_COMMAND_ALARM = 'rule-command:';

const ALARM_NAMES: Record<BadOutcome, string> = {
  rejected: 'Command rejected',
  denied: 'Command denied',
  unanswered: 'Command unanswered',
  unknown: 'Command outcome unknown',
  failed: 'Command failed',
};

type RequiredFields = Pick<Command, 'siteId' | 'carrier' | 'steps' | 'origin' | 'requestedBy' | 'expiresAt'>;
type CommandKey = { id: number } | { messageId: number } | { callId: number };

/** The only writer of a command's state. Each change follows `command-state.ts`, and is put on the timeline. */
@Injectable()
export class CommandStore {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly settings: CommandSettingsService,
    private readonly alarms: AlarmsService,
    private readonly events: Events,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
  ) {}

  /** Needs a transaction. */
  async create(fields: RequiredFields & Partial<Command>): Promise<Command> {
    const { steps, ringSeconds, requestedBy, siteId, expiresAt } = fields;
    const summary = ringSeconds ? `Ring for ${ringSeconds} s` : steps.map(({ label }) => label).join(', ');
    const defaults = { summary, repeatable: false, createdAt: this.clock.now() };
    const { id } = await this.database.repository(Command).save({ ...defaults, ...fields, state: 'queued' });
    const command = await this.database.get(Command, id, 'command');
    await this.announceState(command, requestedBy);
    await this.jobs.queue(REVIEW_COMMANDS).addAt({ siteId }, expiresAt);
    return command;
  }

  findQueued(id: number): Promise<Command | null> {
    return this.database.repository(Command).findOneBy({ id, state: 'queued' });
  }

  /** Locks the command's site, and gives the command as it is then. Needs a transaction. */
  async lock(key: CommandKey): Promise<Command | null> {
    const found = await this.database.repository(Command).findOneBy(key);
    const site = found && (await this.sites.lock(found.siteId));
    return site ? this.database.repository(Command).findOneBy(key) : null;
  }

  /** Stores a carrier's report. Gives false if the report is ignored, because the command is already further on. */
  report(id: number, update: CommandUpdate): Promise<boolean> {
    return this.database.transaction(async () => {
      const command = await this.lock({ id });
      return command !== null && this.apply(command, update);
    });
  }

  /**
   * Allows a carrier to write a started command: only once, and only if it is neither cancelled nor expired.
   * It commits by itself, so call it just before the first byte is written, and while no site is locked.
   */
  release(id: number, deadline?: Date): Promise<boolean> {
    return this.database.detached(() =>
      this.database.transaction(async () => {
        const command = await this.lock({ id });
        if (!command?.startedAt || command.expiresAt <= this.clock.now()) return false;
        return this.apply(command, { input: 'released', deadline });
      }),
    );
  }

  /** Like `report`, for a caller that has read the command while its site was locked. */
  async apply(before: Command, update: CommandUpdate, fields: Partial<Command> = {}): Promise<boolean> {
    const { input, deadline = before.deadline, actor } = update;
    const next = nextStatus(statusOf(before), input);
    if (!next) return false;
    const problem = update.problem ? storable(update.problem) : null;
    const endedAt = before.endedAt ?? (next.ended ? this.clock.now() : null);
    const changes = { ...fields, state: next.state, problem, deadline, endedAt };
    await this.database.repository(Command).update(before.id, changes);
    const command = { ...before, ...changes };
    if (next.state !== before.state) await this.announceState(command, actor);
    else if (problem && problem !== before.problem) await this.note(before.id, problem, actor);
    await this.planReview(command, before);
    // A person who decides sees the outcome at once, and needs no alarm.
    if (next.ended && !next.decided) await this.raiseIfWanted(command);
    return true;
  }

  async note(commandId: number, text: string, actor?: string): Promise<void> {
    await this.database.repository(CommandEvent).insert({ commandId, kind: 'note', text, actor, at: this.clock.now() });
  }

  private async announceState(command: Command, actor?: string): Promise<void> {
    const { id, siteId, summary, state, problem, origin, requestedBy, createdAt } = command;
    const entry = { commandId: id, kind: state, text: problem, actor, at: this.clock.now() };
    await this.database.repository(CommandEvent).insert(entry);
    const event = COMMAND_CHANGED.of({ id, siteId, summary, state, problem, origin, requestedBy, createdAt });
    await this.events.publish([event]);
  }

  private async planReview({ siteId, deadline, endedAt }: Command, before: Command): Promise<void> {
    if (before.endedAt) return;
    const reviews = this.jobs.queue(REVIEW_COMMANDS);
    if (endedAt) await reviews.add({ siteId });
    else if (deadline && deadline.getTime() !== before.deadline?.getTime()) await reviews.addAt({ siteId }, deadline);
  }

  private async raiseIfWanted({ id, siteId, state, origin, summary, requestedBy, problem }: Command): Promise<void> {
    const { alarmOn, alarmPriority } = await this.settings.of(siteId);
    const outcome = alarmOn.find((wanted) => wanted === state);
    if (!outcome) return;
    await this.alarms.raise({
      siteId,
      key: `${origin === 'rule' ? RULE_COMMAND_ALARM : 'command:'}${outcome}`,
      name: ALARM_NAMES[outcome],
      priority: alarmPriority,
      ends: 'on-acknowledgement',
      detail: `Command ${id} (${summary}), from ${requestedBy}. ${problem ?? ''}`.trim(),
    });
  }
}
