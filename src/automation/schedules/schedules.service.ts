import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { Invalid } from '../../platform/errors';
import { mapPage, type Page, paginate } from '../../platform/http';
import { SitesService } from '../../sites/sites.service';
import type { FleetPreview, ListQuery } from '../automation.schema';
import { onlySwitchesOff, scopeAfter, AutomationTargets } from '../targets';
import { Schedule } from './schedule.entity';
import { ScheduleRunner } from './schedule-runner';
import type { NewSchedule, ScheduleView } from './schedules.schema';
import { nextTimes } from './timetable';

const TIMES_SHOWN = 5;

@Injectable()
export class SchedulesService {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly targets: AutomationTargets,
    private readonly runner: ScheduleRunner,
    private readonly clock: Clock,
  ) {}

  async view(id: number): Promise<ScheduleView> {
    const schedule = await this.database.get(Schedule, id, 'schedule');
    return viewOf(schedule, await this.sites.namesOf([schedule]));
  }

  async list({ siteId, ...page }: ListQuery): Promise<Page<ScheduleView>> {
    const query = this.database.repository(Schedule).createQueryBuilder('schedule');
    if (siteId) query.where(await this.targets.scopesOf(siteId));
    const found = await paginate(query, page, 'name');
    const names = await this.sites.namesOf(found.items);
    return mapPage(found, (schedule) => viewOf(schedule, names));
  }

  create(fields: NewSchedule): Promise<ScheduleView> {
    return this.database.transaction(() => this.save({ ...fields, doneUntil: this.clock.now() }, fields));
  }

  update(id: number, changes: Partial<NewSchedule>): Promise<ScheduleView> {
    return this.database.transaction(async () => {
      const stored = await this.database.get(Schedule, id, 'schedule', { lock: true });
      const dropped = { ...(changes.cron ? { once: null } : {}), ...(changes.once ? { cron: null } : {}) };
      return this.save({ ...stored, ...dropped, ...changes, ...scopeAfter(stored, changes) }, changes);
    });
  }

  async remove(id: number): Promise<void> {
    await this.database.get(Schedule, id, 'schedule');
    await this.database.repository(Schedule).delete(id);
  }

  async preview(fields: NewSchedule): Promise<FleetPreview> {
    await this.check(fields);
    const timesIn = new Map<string, Date[]>();
    return this.targets.preview(fields, fields.action, async (site) => {
      const zone = await this.sites.timeZoneOf(site);
      const times = timesIn.get(zone) ?? nextTimes(fields, zone, this.clock.now(), TIMES_SHOWN);
      timesIn.set(zone, times);
      return times;
    });
  }

  private async save(fields: NewSchedule & Partial<Schedule>, changes: Partial<NewSchedule>): Promise<ScheduleView> {
    if (!onlySwitchesOff(changes)) await this.check(fields);
    if (fields.enabled) await this.targets.checkAction(fields, fields.action);
    const { id } = await this.database.repository(Schedule).save(fields);
    await this.runner.plan(await this.database.get(Schedule, id, 'schedule'), this.clock.now());
    const view = await this.view(id);
    if (changes.once && view.enabled && !view.nextRunAt) throw Invalid.field('once', 'has already passed');
    return view;
  }

  private async check(fields: NewSchedule): Promise<void> {
    if ((fields.cron === null) === (fields.once === null)) throw Invalid.field('cron', 'give either cron or once');
    await this.targets.check(fields);
  }
}

function viewOf(schedule: Schedule, names: Map<number | null, string>): ScheduleView {
  return { ...schedule, siteName: names.get(schedule.siteId) ?? null };
}
