import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, MoreThan, Not } from 'typeorm';
import { Clock, MINUTE } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import type { JobQueue, Lane } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Installation } from '../../platform/settings/installation';
import { SitesService } from '../../sites/sites.service';
import { otherSiteInZone, sitesIn } from '../automation.queries';
import { AutomationRun } from '../run.entity';
import { AutomationRuns, RUN_TIME_LIMIT, type RunSkip } from '../automation-runs';
import { covers } from '../targets';
import { Schedule } from './schedule.entity';
import { latestBetween, nextTimes } from './timetable';

/** Schedules have their own lane, so that the runs of a large group delay no other work. */
const LANE: Lane = { name: 'schedules', timeLimitMs: RUN_TIME_LIMIT };
/** A run is missed when it is this late. A restart of the server takes less time. */
const ON_TIME = 5 * MINUTE;

interface DueRun {
  scheduleId: number;
  siteId: number;
  dueAt: string;
  slot: string;
}

/** Runs schedules: one job for a schedule's next time, which adds one job for each site that is due. */
@Injectable()
export class ScheduleRunner {
  private readonly times: JobQueue<{ scheduleId: number }>;
  private readonly dueRuns: JobQueue<DueRun>;

  constructor(
    private readonly database: Database,
    private readonly installation: Installation,
    private readonly runs: AutomationRuns,
    private readonly clock: Clock,
    sites: SitesService,
    jobs: Jobs,
    tasks: RecurringTasks,
  ) {
    this.times = jobs.define('schedule-due', ({ scheduleId }) => this.queueDueRuns(scheduleId), LANE);
    this.dueRuns = jobs.define('run-schedule', (run) => this.run(run), LANE);
    tasks.onOneServer('follow-time-zone', MINUTE, () => this.followZone(), LANE);
    sites.saved.subscribe(async ({ site, before }) => {
      if (before?.group === site.group && before.timeZone === site.timeZone) return;
      const { id, group, timeZone } = site;
      // Planning reads the whole group, which would slow an import. So it is done only if the group gets a new zone.
      const bringsZone = group !== null && (await database.run(otherSiteInZone(id, group, timeZone))) === 0;
      await this.replan([{ siteId: id }, ...(bringsZone ? [{ group }] : [])]);
    });
  }

  /** Counts from now, so that no change makes a past time due. The caller has locked the schedule. */
  async plan(schedule: Schedule, now: Date): Promise<void> {
    const doneUntil = schedule.doneUntil > now ? schedule.doneUntil : now;
    const zones = schedule.enabled ? [...(await this.zonesOf(schedule)).keys()] : [];
    const times = zones.flatMap((zone) => nextTimes(schedule, zone, doneUntil, 1)).map(Number);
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
    // A schedule that is due is left to its job. Planning it here would skip the run that is due.
    const now = this.clock.now();
    for (const schedule of found) if (!isDue(schedule, now)) await this.plan(schedule, now);
  }

  private async queueDueRuns(id: number): Promise<void> {
    const schedule = await this.database
      .repository(Schedule)
      .findOne({ where: { id }, lock: { mode: 'for_no_key_update' } });
    const now = this.clock.now();
    if (!schedule || !isDue(schedule, now)) return;
    for (const [zone, siteIds] of await this.zonesOf(schedule)) {
      const due = latestBetween(schedule, zone, schedule.doneUntil, now);
      if (!due) continue;
      const run = { scheduleId: id, dueAt: due.at.toISOString(), slot: due.slot };
      // Each is queued for the time when it was due, so that runs which are made up keep their order.
      await this.dueRuns.addAll(siteIds.map((siteId) => ({ payload: { ...run, siteId }, runAt: due.at })));
    }
    await this.plan(schedule, now);
  }

  private async run({ scheduleId, siteId, slot, ...rest }: DueRun): Promise<void> {
    const schedule = await this.database
      .repository(Schedule)
      .findOne({ where: { id: scheduleId }, lock: { mode: 'for_key_share' } });
    if (!schedule?.enabled) return;
    const dueAt = new Date(rest.dueAt);
    await this.runs.attempt({ name: schedule.name, scheduleId, siteId, slot, dueAt }, schedule.action, async (site) => {
      if (!covers(schedule, site)) return 'done';
      if (await this.database.repository(AutomationRun).existsBy({ scheduleId, siteId, slot })) return 'done';
      return this.tooLate(schedule, siteId, dueAt);
    });
  }

  private async tooLate(
    { missed, makeUpMinutes }: Schedule,
    siteId: number,
    dueAt: Date,
  ): Promise<RunSkip | undefined> {
    const lateMs = this.clock.since(dueAt);
    if (lateMs <= ON_TIME) return undefined;
    const late = `It was missed by ${Math.round(lateMs / MINUTE)} minutes`;
    if (missed === 'skip') return { reason: `${late}, and the schedule skips missed runs.` };
    if (lateMs > makeUpMinutes * MINUTE)
      return { reason: `${late}, which is too late to make it up.`, raisesAlarm: true };
    const overtaken = await this.database
      .repository(AutomationRun)
      .existsBy({ siteId, outcome: 'started', dueAt: MoreThan(dueAt) });
    return overtaken ? { reason: `${late}, and a later run at this site has overtaken it.` } : undefined;
  }

  /** The ids of its sites in each time zone. */
  private async zonesOf(schedule: Schedule): Promise<Map<string, number[]>> {
    const usualZone = (await this.installation.get()).timeZone;
    const zones = new Map<string, number[]>();
    for (const { id, timeZone } of await this.database.all(sitesIn(schedule))) {
      const zone = timeZone ?? usualZone;
      if (!zones.has(zone)) zones.set(zone, []);
      zones.get(zone)?.push(id);
    }
    return zones;
  }
}

const isDue = ({ nextRunAt }: Schedule, now: Date): boolean => nextRunAt !== null && nextRunAt <= now;
