import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import { ClockWatch } from '../platform/clock-watch';
import { Database } from '../platform/database/database';
import { Conflict, NotFound } from '../platform/errors';
import { Alarm } from './alarm.entity';
import type { AlarmSet, Cause, Clearing, Occurrence } from './alarm-set';
import { AlarmStore } from './alarm-store';
import { lockAlarmsWithIds } from './alarms.queries';
import type { Remark } from './journal/alarm-journal';

export type { Cause, Occurrence } from './alarm-set';

/** Begins the key of the alarm about a clock that is behind the stored data. */
export const CLOCK_BEHIND = 'clock:stored:';

type Signed = Remark & { actor: string };

/**
 * Raises, clears and acknowledges single alarms, in the transaction that is under way. `AlarmSet` has the rules.
 * The alarms of messages and polls do not come through here: the pipeline changes them a batch at a time.
 */
@Injectable()
export class AlarmsService {
  constructor(
    private readonly database: Database,
    private readonly store: AlarmStore,
    private readonly clockWatch: ClockWatch,
  ) {}

  get(id: number): Promise<Alarm> {
    return this.database.get(Alarm, id, 'alarm');
  }

  /** Those of them that still exist, in the order of their ids. `lock` holds them until the transaction ends. */
  withIds(ids: number[], { lock = false } = {}): Promise<Alarm[]> {
    if (lock) return this.database.all(lockAlarmsWithIds(ids));
    return this.database.repository(Alarm).find({ where: { id: In(ids) }, order: { id: 'ASC' } });
  }

  /** The open alarms whose cause is present: of some sites, or with null of Sitewire itself. */
  activeOf(siteIds: number | number[] | null): Promise<Alarm[]> {
    const siteId = siteIds === null ? IsNull() : In([siteIds].flat());
    return this.database.repository(Alarm).findBy({ siteId, active: true, closedAt: IsNull() });
  }

  raise(occurrence: Occurrence): Promise<Alarm> {
    return this.store.changeCause(occurrence, (alarms) => alarms.raise(occurrence));
  }

  clear(cause: Cause, clearing?: Clearing): Promise<void> {
    return this.store.changeCause(cause, (alarms) => alarms.clear(cause, clearing));
  }

  /** For a condition that is looked at again and again: raises or clears on a change, and counts no repeats. */
  track(occurrence: Occurrence, present: boolean): Promise<void> {
    return this.store.changeCause(occurrence, (alarms) => alarms.track(occurrence, present));
  }

  /** The caller has locked the alarm. */
  async markUnanswered(alarm: Alarm, unansweredAt: Date | null): Promise<void> {
    await this.database.repository(Alarm).update(alarm.id, { unansweredAt });
    alarm.unansweredAt = unansweredAt;
  }

  /** Harmless when somebody else was quicker. */
  async acknowledge(id: number, remark: Signed): Promise<Alarm> {
    await this.acknowledgeAll([id], remark);
    return this.get(id);
  }

  async acknowledgeAll(ids: number[], remark: Signed): Promise<void> {
    const found = new Set((await this.withIds(ids)).map(({ id }) => id));
    const missing = ids.find((id) => !found.has(id));
    if (missing !== undefined) throw new NotFound('alarm', missing);
    await this.store.changeAlarms(ids, (alarms) => acknowledgeEach(alarms, remark));
  }

  /** A person says that the cause is gone, which acknowledges it too. */
  clearByHand(id: number, remark: Signed): Promise<Alarm> {
    return this.database.transaction(async () => {
      const wasCleared = await this.store.changeAlarms([id], (alarms) => {
        acknowledgeEach(alarms, { actor: remark.actor });
        const [alarm] = alarms.all;
        if (alarm?.active && alarm.ends === 'with-condition' && !alarm.doubt) {
          throw new Conflict('This alarm clears by itself when its cause is gone. Shelve it to silence it until then.');
        }
        return alarm !== undefined && alarms.apply(alarm, { type: 'clear' }, remark);
      });
      const alarm = await this.get(id);
      // Whoever clears this alarm says that the clock is right, and that the stored time was wrong.
      if (wasCleared && alarm.key.startsWith(CLOCK_BEHIND)) await this.clockWatch.accept();
      return alarm;
    });
  }
}

function acknowledgeEach(alarms: AlarmSet, remark: Signed): void {
  const signature = { acknowledgedAt: alarms.now, acknowledgedBy: remark.actor };
  for (const alarm of alarms.all) {
    alarms.apply(alarm, { type: 'acknowledge', clears: alarm.ends === 'on-acknowledgement' }, remark, signature);
  }
}
