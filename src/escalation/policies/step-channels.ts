import { Injectable, Logger } from '@nestjs/common';
import { SECOND, SystemClock, withDeadline } from '../../../libs/time';
import type { Alarm } from '../../alarms/alarm.entity';
import { Database, isOutage } from '../../platform/database/database';
import { messageOf } from '../../platform/errors';
import { ContactChannels } from '../channels/contact-channels';
import type { ChannelView } from './policies.schema';

interface StepTarget {
  id: number;
  name: string;
}

/** A channel that reaches targets of its own instead of people. */
export interface TargetChannel {
  /** Stored in policies. */
  name: string;
  label: string;
  /** The targets that are in use. If a step's target is not among them, people are told instead. */
  targets(): Promise<StepTarget[]>;
  /** Runs in a transaction with a time limit: queue the work, and add its results to the alarm's timeline later. */
  tell(alarm: Alarm, targetId: number): Promise<void>;
}

const TARGETS_WITHIN = 2 * SECOND;

/** The ways in which a step can tell of an alarm: those that reach contacts, and those that other modules add. */
@Injectable()
export class StepChannels {
  private readonly logger = new Logger('Escalation');
  private readonly added = new Map<string, TargetChannel>();

  constructor(
    private readonly database: Database,
    private readonly contactChannels: ContactChannels,
  ) {}

  /** Call in a constructor. */
  register(channel: TargetChannel): void {
    this.added.set(channel.name, channel);
  }

  /** Gives false if there is no such target. It may throw or hang, which `TargetSteps` deals with. */
  async tell(name: string, targetId: number | null, alarm: Alarm): Promise<boolean> {
    const channel = this.added.get(name);
    const target = (await channel?.targets())?.find(({ id }) => id === targetId);
    if (target) await channel?.tell(alarm, target.id);
    return target !== undefined;
  }

  /** Empty if the channel throws or hangs, so that warnings can still be shown and policies edited. */
  async targetsOf(name: string): Promise<StepTarget[]> {
    try {
      const targets = this.database.detached(() => this.added.get(name)?.targets() ?? []);
      return await withDeadline(new SystemClock(), TARGETS_WITHIN, targets, () => {
        throw new Error('It did not answer in time.');
      });
    } catch (error) {
      if (isOutage(error) && (await this.database.hasLostConnection())) throw error;
      this.logger.warn(`The targets of the channel ${name} could not be listed: ${messageOf(error)}`);
      return [];
    }
  }

  async list(): Promise<ChannelView[]> {
    const forPeople = Object.values(this.contactChannels.byName);
    const views = forPeople.map(({ name, words }): ChannelView => ({ name, label: words.label, targets: null }));
    for (const { name, label } of this.added.values()) views.push({ name, label, targets: await this.targetsOf(name) });
    return views;
  }
}
