import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Installation } from '../platform/settings/installation';
import { TimetableMemory } from './self-test.entity';
import { look, type Memory, nextTime, startAt, wallTime } from './timetable';

/** Keeps the timetable's memory. */
@Injectable()
export class Scheduler {
  constructor(
    private readonly database: Database,
    private readonly installation: Installation,
    private readonly clock: Clock,
  ) {}

  /** Set times before now are not made up. */
  async restart(): Promise<void> {
    await this.remember(startAt(await this.now(), await this.recall()));
  }

  /** Tells whether a run is due, and counts it as made. */
  async takeDue(times: string[]): Promise<boolean> {
    const now = await this.now();
    const { isDue, memory } = look((await this.recall()) ?? startAt(now, null), times, now);
    await this.remember(memory);
    return isDue;
  }

  async nextAt(times: string[], zone: string): Promise<Date | null> {
    return nextTime((await this.recall())?.done ?? [], times, this.clock.now(), zone);
  }

  private async now(): Promise<string> {
    return wallTime(this.clock.now(), (await this.installation.get()).timeZone);
  }

  private recall(): Promise<Memory | null> {
    return this.database.repository(TimetableMemory).findOneBy({ id: 1 });
  }

  private async remember(memory: Memory): Promise<void> {
    await this.database.repository(TimetableMemory).upsert({ ...memory, id: 1 }, ['id']);
  }
}
