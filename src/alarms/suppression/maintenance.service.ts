import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import { Clock, DAY } from '../../../libs/time';
import { ClockWatch } from '../../platform/clock-watch';
import { Database } from '../../platform/database/database';
import { Invalid } from '../../platform/errors';
import { type Actor, type Page, paginate } from '../../platform/http';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { Topic } from '../../platform/topic';
import { SitesService } from '../../sites/sites.service';
import { AlarmStore } from '../alarm-store';
import type { Remark } from '../journal/alarm-journal';
import { MaintenanceWindow } from './maintenance-window.entity';
import type { NewWindow, WindowQuery } from './suppression.schema';

const LONGEST_WINDOW_DAYS = 366;

/** During a site's maintenance window its alarms are recorded as out of service, and nobody is told. */
@Injectable()
export class MaintenanceService {
  /** Published while the site is locked, and perhaps more than once for a window. */
  readonly began = new Topic<{ siteId: number }>();
  private readonly reviews: JobQueue<{ siteId: number }>;
  private readonly lengths: JobQueue<{ siteId: number; windowId: number }>;

  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmStore,
    private readonly sites: SitesService,
    private readonly clock: Clock,
    jobs: Jobs,
    clockWatch: ClockWatch,
  ) {
    this.reviews = jobs.define('review-maintenance', ({ siteId }) => this.review(siteId, {}));
    this.lengths = jobs.define('end-maintenance-by-length', async ({ siteId, windowId }) => {
      // While our clock may be wrong, a window ends when its planned length has passed, whatever the clock shows.
      if (clockWatch.behind) await this.review(siteId, {}, windowId);
    });
  }

  async isUnderway(siteId: number): Promise<boolean> {
    return (await this.alarms.outOfService([siteId])).has(siteId);
  }

  /** Those that are under way or still to come. */
  list({ siteId, ...page }: WindowQuery): Promise<Page<MaintenanceWindow>> {
    const where = { endsAt: MoreThan(this.clock.now()), ended: false, ...(siteId && { siteId }) };
    return paginate(this.database.repository(MaintenanceWindow).createQueryBuilder('w').where(where), page);
  }

  async plan(
    actor: Actor,
    { siteId, startsAt = this.clock.now(), endsAt, reason }: NewWindow,
  ): Promise<MaintenanceWindow> {
    await this.sites.get(siteId);
    if (endsAt <= startsAt || endsAt <= this.clock.now())
      throw Invalid.field('endsAt', 'must be in the future, after the start');
    if (endsAt.getTime() - startsAt.getTime() > LONGEST_WINDOW_DAYS * DAY) {
      throw Invalid.field('endsAt', `must be at most ${LONGEST_WINDOW_DAYS} days after the start`);
    }
    const window = await this.database
      .repository(MaintenanceWindow)
      .save({ siteId, startsAt, endsAt, reason: reason ?? null, createdBy: actor.name, begun: false, ended: false });
    await this.reviews.addAt({ siteId }, startsAt);
    await this.reviews.addAt({ siteId }, endsAt);
    await this.review(siteId, { actor: actor.name, text: reason });
    return window;
  }

  async cancel(actor: Actor, id: number): Promise<void> {
    const { siteId } = await this.database.get(MaintenanceWindow, id, 'maintenance window');
    await this.database.repository(MaintenanceWindow).delete(id);
    await this.review(siteId, { actor: actor.name });
  }

  private async review(siteId: number, remark: Remark, overId?: number): Promise<void> {
    await this.sites.lock(siteId);
    await this.notePhases(siteId, overId);
    const stored = await this.alarms.load([siteId]);
    const underway = stored.outOfService.has(siteId);
    await this.alarms.change(stored, (alarms) => {
      for (const alarm of alarms.all) {
        if (underway) alarms.apply(alarm, { type: 'suppress', as: 'out-of-service' }, remark);
        else if (alarm.state === 'out-of-service') alarms.apply(alarm, { type: 'restore' }, remark);
      }
    });
    if (underway) await this.began.publish({ siteId });
  }

  /**
   * Stores that a window has begun or ended. Otherwise a clock that is set back could end a window while somebody works
   * at the site, or bring back one that is over.
   */
  private async notePhases(siteId: number, overId?: number): Promise<void> {
    const windows = this.database.repository(MaintenanceWindow);
    const now = this.clock.now();
    for (const { id, startsAt, endsAt, begun } of await windows.findBy({ siteId, ended: false })) {
      if (endsAt <= now || id === overId) await windows.update(id, { begun: true, ended: true });
      else if (!begun && startsAt <= now) {
        await windows.update(id, { begun: true });
        await this.lengths.add({ siteId, windowId: id }, endsAt);
      }
    }
  }
}
