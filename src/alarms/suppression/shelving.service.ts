import { Injectable } from '@nestjs/common';
import { Clock, DAY } from '../../../libs/time';
import { ClockWatch } from '../../platform/clock-watch';
import { Database } from '../../platform/database/database';
import { Conflict, Invalid } from '../../platform/errors';
import type { Actor } from '../../platform/http';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { localTime } from '../../platform/local-time';
import { Installation } from '../../platform/settings/installation';
import { type AlarmInput } from '../alarm-state';
import { Alarm } from '../alarm.entity';
import { AlarmStore } from '../alarm-store';
import { type Remark } from '../journal/alarm-journal';
import type { Shelving } from './suppression.schema';

const LONGEST_SHELVING_DAYS = 31;

interface Expiry {
  alarmId: number;
  /** Tells this shelving from a later one. */
  until?: number;
}

/** Silences one alarm for a time. If its cause is still present then, it is announced anew. */
@Injectable()
export class ShelvingService {
  private readonly expiries: JobQueue<Expiry>;

  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmStore,
    private readonly installation: Installation,
    private readonly clock: Clock,
    private readonly clockWatch: ClockWatch,
    jobs: Jobs,
  ) {
    this.expiries = jobs.define('end-shelving', (expiry) => this.expire(expiry));
  }

  async shelve(actor: Actor, id: number, { until, comment }: Shelving): Promise<Alarm> {
    if (until <= this.clock.now() || until > this.clock.fromNow(LONGEST_SHELVING_DAYS * DAY)) {
      throw Invalid.field('until', `must be within the next ${LONGEST_SHELVING_DAYS} days`);
    }
    const alarm = await this.database.get(Alarm, id, 'alarm', { lock: true });
    const end = localTime(until, (await this.installation.get()).timeZone);
    const remark = { actor: actor.name, text: [`Until ${end}`, comment].filter(Boolean).join(': ') };
    if (!(await this.apply(id, { type: 'suppress', as: 'shelved' }, remark, { shelvedUntil: until }))) {
      throw new Conflict(`This alarm is ${alarm.state}, so there is nothing to shelve.`);
    }
    await this.expiries.add({ alarmId: id, until: until.getTime() }, until);
    return this.database.get(Alarm, id, 'alarm');
  }

  async unshelve(actor: Actor, id: number): Promise<Alarm> {
    const alarm = await this.database.get(Alarm, id, 'alarm', { lock: true });
    if (alarm.state === 'shelved') await this.apply(id, { type: 'restore' }, { actor: actor.name });
    return this.database.get(Alarm, id, 'alarm');
  }

  private async expire({ alarmId: id, until }: Expiry): Promise<{ again: Date } | undefined> {
    const alarm = await this.database.repository(Alarm).findOne({ where: { id }, lock: { mode: 'for_no_key_update' } });
    if (!alarm?.shelvedUntil) return undefined;
    if (alarm.shelvedUntil > this.clock.now()) {
      if (alarm.shelvedUntil.getTime() !== until) return undefined;
      // The job is early because the clock was set back. If the clock may still be wrong, the shelving ends now,
      // since its planned length has passed.
      if (!this.clockWatch.behind) return { again: alarm.shelvedUntil };
    }
    await this.apply(id, { type: 'restore' });
    return undefined;
  }

  /** Tells whether anything changed. */
  private apply(id: number, input: AlarmInput, remark?: Remark, fields?: Partial<Alarm>): Promise<boolean> {
    return this.alarms.changeAlarms([id], (set) => set.all.some((alarm) => set.apply(alarm, input, remark, fields)));
  }
}
