import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, MoreThan, IsNull, Not } from 'typeorm';
import { Clock, MINUTE } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import type { JobQueue, Lane } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Installation } from '../../platform/settings/installation';
import { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { AutomationRun } from '../run.entity';
import { Runs, type Skip } from '../runs';
import { covers } from '../targets';
import { Schedule } from './schedule.entity';
import { latestBetween, nextTimes } from './timetable';

/** A large group must not hold up alarms. */
const LANE: Lane = { name: 'schedules' };
/** A run is missed when it is this late. A restart takes less. */
const ON_TIME = 5 * MINUTE;

interface DueRun {
  scheduleId: number;
  siteId: number;
  dueAt: string;
  slot: string;
}

/** Runs schedules: one job for a schedule's next time, which adds one job for each site that is due. */
@Injectable()
export class Scheduler {
  private readonly times: JobQueue<{ scheduleId: number }>;
  private readonly dueRuns: JobQueue<DueRun>;

  constructor(
    private readonly database: Database,
    private readonly installation: Installation,
    private readonly runs: Runs,
    private readonly clock: Clock,
    sites: SitesService,
    jobs: Jobs,
    tasks: RecurringTasks,
  ) {
    this.times = jobs.define('schedule-due', ({ scheduleId }) => this.strike(scheduleId), LANE);
    this.dueRuns = jobs.define('run-schedule', (run) => this.run(run), LANE);
    tasks.onOneServer('follow-time-zone', MINUTE, () => this.followZone(), LANE);
    sites.saved.subscribe(async ({ site, before }) => {
      if (before?.group === site.group && before.timeZone === site.timeZone) return;
      const { id, group, timeZone } = site;
      // Planning reads the whole group, so an import must not do it for each site.
      const bringsZone =
        group !== null &&
        !(await database.repository(Site).existsBy({ id: Not(id), group, timeZone: timeZone ?? IsNull() }));
      await this.replan([{ siteId: id }, ...(bringsZone ? [{ group }] : [])]);
    });
  }

  /** Counts from now, so that no change makes a past time due. The caller holds the schedule's row. */
  async plan(schedule: Schedule, now: Date): Promise<void> {
    const doneUntil = schedule.doneUntil > now ? schedule.doneUntil : now;
    const zones = schedule.enabled ? await this.zonesOf(schedule) : [];
    const times = zones.flatMap(({ zone }) => nextTimes(schedule, zone, doneUntil, 1)).map(Number);
    const nextRunAt = times.length > 0 ? new Date(Math.min(...times)) : null;
    const plannedZone = (await this.installation.get()).timeZone;
    await this.database.repository(Schedule).update(schedule.id, { doneUntil, nextRunAt, plannedZone });
    if (nextRunAt && nextRunAt.getTime() !== schedule.nextRunAt?.getTime()) {
      await this.times.addAt({ scheduleId: schedule.id }, nextRunAt);
    }
  }

  private async followZone(): Promise<void> {
    await this.replan([{ plannedZone: Not((await this.installation.get()).timeZone) }]);
  }

  private async replan(where: FindOptionsWhere<Schedule>[]): Promise<void> {
    const found = await this.database
      .repository(Schedule)
      .find({ where, order: { id: 'ASC' }, lock: { mode: 'for_no_key_update' } });
    // One that is due is planned by its job, which must not lose its turn.
    const now = this.clock.now();
    for (const schedule of found) if (!isDue(schedule, now)) await this.plan(schedule, now);
  }

  private async strike(id: number): Promise<void> {
    const schedule = await this.database
      .repository(Schedule)
      .findOne({ where: { id }, lock: { mode: 'for_no_key_update' } });
    const now = this.clock.now();
    if (!schedule || !isDue(schedule, now)) return;
    for (const { zone, siteIds } of await this.zonesOf(schedule)) {
      const due = latestBetween(schedule, zone, schedule.doneUntil, now);
      if (!due) continue;
      // Queued for their own time, so that runs which are made up keep their order.
      for (const siteId of siteIds) {
        await this.dueRuns.add({ scheduleId: id, siteId, dueAt: due.at.toISOString(), slot: due.slot }, due.at);
      }
    }
    await this.plan(schedule, now);
  }

  private async run({ scheduleId, siteId, slot, ...rest }: DueRun): Promise<void> {
    const schedule = await this.database
      .repository(Schedule)
      .findOne({ where: { id: scheduleId }, lock: { mode: 'for_key_share' } });
    if (!schedule?.enabled) return;
    const dueAt = new Date(rest.dueAt);
    await this.runs.attempt({ name: schedule.name, scheduleId, siteId, slot, dueAt }, schedule.action, async () => {
      if (!covers(schedule, await this.database.get(Site, siteId, 'site'))) return 'done';
      if (await this.database.repository(AutomationRun).existsBy({ scheduleId, siteId, slot })) return 'done';
      return this.tooLate(schedule, siteId, dueAt);
    });
  }

  private async tooLate({ missed, makeUpMinutes }: Schedule, siteId: number, dueAt: Date): Promise<Skip | undefined> {
    const lateMs = this.clock.since(dueAt);
    if (lateMs <= ON_TIME) return undefined;
    const late = `It was missed by ${Math.round(lateMs / MINUTE)} minutes`;
    if (missed === 'skip') return { reason: `${late}, and the schedule skips missed runs.` };
    if (lateMs > makeUpMinutes * MINUTE) return { reason: `${late}, which is too late to make it up.`, trouble: true };
    const overtaken = await this.database
      .repository(AutomationRun)
      .existsBy({ siteId, outcome: 'started', dueAt: MoreThan(dueAt) });
    return overtaken ? { reason: `${late}, and a later run at this site has overtaken it.` } : undefined;
  }

  private async zonesOf({ siteId, group }: Schedule): Promise<{ zone: string; siteIds: number[] }[]> {
    return this.database.rows(
      `SELECT coalesce(time_zone, $3) AS zone, array_agg(id ORDER BY id) AS "siteIds" FROM sites
       WHERE id = $1 OR "group" = $2 GROUP BY 1`,
      [siteId, group, (await this.installation.get()).timeZone],
    );
  }
}

const isDue = ({ nextRunAt }: Schedule, now: Date): boolean => nextRunAt !== null && nextRunAt <= now;
