import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Clock } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Conflict } from '../platform/errors';
import type { Priority } from '../platform/priority';
import type { Topic } from '../platform/topic';
import { Alarm, type AlarmEnding } from './alarm.entity';
import { type AlarmChange, AlarmTransitions, type Grounds } from './alarm-transitions';
import { AlarmJournal, type Remark } from './journal/alarm-journal';
import { endsAlarm, judgeFault, type Report } from './reports';
import { MaintenanceService } from './suppression/maintenance.service';

export interface Cause {
  /** Null for Sitewire's own troubles. */
  siteId: number | null;
  key: string;
}

export interface Occurrence extends Cause, Partial<Report>, Pick<Grounds, 'mayBeOld'> {
  name: string;
  priority: Priority;
  ends?: AlarmEnding;
  detail?: string;
  text?: string;
  messageId?: number;
}

/** Raising, clearing and acknowledging. Each joins the transaction that is under way. */
@Injectable()
export class AlarmsService {
  readonly changed: Topic<AlarmChange>;

  constructor(
    private readonly database: Database,
    private readonly transitions: AlarmTransitions,
    private readonly journal: AlarmJournal,
    private readonly maintenance: MaintenanceService,
    private readonly clock: Clock,
  ) {
    this.changed = transitions.changed;
  }

  get(id: number, options?: { lock: boolean }): Promise<Alarm> {
    return this.database.get(Alarm, id, 'alarm', options);
  }

  /** Opens an alarm, or counts a repeat of the one that is open for this cause. */
  raise(occurrence: Occurrence): Promise<Alarm> {
    return this.withOpen(occurrence, (alarm) => (alarm ? this.repeat(alarm, occurrence) : this.open(occurrence)));
  }

  /** The cause is gone. News that is older than the cause's last sighting clears nothing. */
  clear(cause: Cause, { at, detail, ...grounds }: { at?: Date; detail?: string } & Grounds = {}): Promise<void> {
    return this.withOpen(cause, async (alarm) => {
      if (alarm && !(at && at < alarm.occurredAt))
        await this.transitions.apply(alarm, { type: 'clear' }, { text: detail, ...grounds });
    });
  }

  /** A site says that the cause has gone. If that may be older news than the fault, the alarm stands, in doubt. */
  recover(cause: Cause, report: Report, detail?: string): Promise<void> {
    return this.withOpen(cause, async (alarm) => {
      if (!alarm?.active) return;
      if (endsAlarm(alarm, report)) {
        await this.transitions.apply(alarm, { type: 'clear' }, { text: detail, endedAt: report.at });
      } else if (!alarm.doubt) {
        await this.amend(alarm, { doubt: 'late-recovery' });
        const text = 'A message says that it is over, but is stamped before the fault. The alarm stands.';
        await this.journal.add(alarm.id, 'late-recovery', { text });
      }
    });
  }

  /** For what is no change of state. The caller holds the alarm's row, or its site's. */
  async amend(alarm: Alarm, fields: Partial<Pick<Alarm, 'doubt' | 'ends' | 'unansweredAt'>>): Promise<void> {
    await this.database.repository(Alarm).update(alarm.id, fields);
    Object.assign(alarm, fields);
  }

  /** For a condition that is looked at again and again: raises or clears on a change, and counts no repeats. */
  track(occurrence: Occurrence, present: boolean): Promise<void> {
    if (!present) return this.clear(occurrence, { at: occurrence.at });
    return this.withOpen(occurrence, async (alarm) => {
      if (!alarm) await this.open(occurrence);
      else if (!alarm.active) await this.repeat(alarm, occurrence);
    });
  }

  /** The open alarms whose cause is present, of a site or of Sitewire itself. */
  activeOf(siteId: number | null): Promise<Alarm[]> {
    return this.database.repository(Alarm).findBy({ siteId: siteId ?? IsNull(), active: true, closedAt: IsNull() });
  }

  /** Harmless when somebody else was quicker. */
  acknowledge(id: number, remark: Remark & { actor: string }): Promise<Alarm> {
    return this.database.transaction(async () => {
      const alarm = await this.get(id, { lock: true });
      const signature = { acknowledgedAt: this.clock.now(), acknowledgedBy: remark.actor };
      await this.transitions.apply(
        alarm,
        { type: 'acknowledge', clears: alarm.ends === 'on-acknowledgement' },
        remark,
        signature,
      );
      return alarm;
    });
  }

  acknowledgeAll(ids: number[], remark: Remark & { actor: string }): Promise<void> {
    return this.database.transaction(async () => {
      // In one order, so that two people with overlapping choices do not deadlock.
      for (const id of ids.toSorted((a, b) => a - b)) await this.acknowledge(id, remark);
    });
  }

  /** A person says that the cause is gone, which acknowledges it too. */
  clearByHand(id: number, remark: Remark & { actor: string }): Promise<Alarm> {
    return this.database.transaction(async () => {
      const alarm = await this.acknowledge(id, { actor: remark.actor });
      if (alarm.active && alarm.ends === 'with-condition' && !alarm.doubt) {
        throw new Conflict('This alarm clears by itself when its cause is gone. Shelve it to silence it until then.');
      }
      await this.transitions.apply(alarm, { type: 'clear' }, remark);
      return alarm;
    });
  }

  private withOpen<Result>({ siteId, key }: Cause, work: (alarm: Alarm | null) => Promise<Result>): Promise<Result> {
    return this.database.transaction(async () => {
      // There may be no alarm to lock yet. A site's row serves for all its causes, and keeps the order of locks.
      if (siteId === null) await this.database.lock(`alarm ${key}`);
      else await this.database.rows('SELECT FROM sites WHERE id = $1 FOR NO KEY UPDATE', [siteId]);
      const where = { siteId: siteId ?? IsNull(), key, closedAt: IsNull() };
      return work(await this.database.repository(Alarm).findOne({ where, lock: { mode: 'for_no_key_update' } }));
    });
  }

  private async open(occurrence: Occurrence): Promise<Alarm> {
    const { siteId, key } = occurrence;
    const outOfService = siteId !== null && (await this.maintenance.isUnderway(siteId));
    const facts = this.factsOf(occurrence);
    const alarm = this.database.repository(Alarm).create({
      ...facts,
      doubt: occurrence.late ? 'late-fault' : null,
      newsReceivedAt: this.clock.now(),
      newsOccurredAt: facts.occurredAt,
      unansweredAt: null,
      siteId,
      key,
      state: outOfService ? 'out-of-service' : 'unacknowledged',
      active: true,
      round: outOfService ? 0 : 1,
      repeats: 0,
      raisedAt: this.clock.now(),
      acknowledgedAt: null,
      acknowledgedBy: null,
      clearedAt: null,
      shelvedUntil: null,
      closedAt: null,
    });
    await this.transitions.open(alarm);
    return alarm;
  }

  private async repeat(alarm: Alarm, occurrence: Occurrence): Promise<Alarm> {
    const now = this.clock.now();
    const facts = this.factsOf(occurrence);
    const { isNew, afresh, isLatest, doubt } = judgeFault(alarm, { ...occurrence, at: facts.occurredAt }, now);
    const news = { newsReceivedAt: now, newsOccurredAt: facts.occurredAt };
    const fields = { ...(isLatest && facts), ...(isNew && news), doubt, repeats: alarm.repeats + 1 };
    const mayBeOld = alarm.active && alarm.doubt !== 'late-fault' && (occurrence.mayBeOld ?? alarm.doubt !== null);
    await this.transitions.apply(
      alarm,
      { type: 'occur', afresh },
      { text: occurrence.detail, isNew, mayBeOld },
      fields,
    );
    return alarm;
  }

  private factsOf({
    name,
    priority,
    ends,
    detail,
    text,
    messageId,
    at,
    stamp,
  }: Occurrence): Partial<Alarm> & { occurredAt: Date } {
    return {
      name,
      priority,
      ends: ends ?? 'with-condition',
      detail: detail ?? null,
      text: text ?? null,
      messageId: messageId ?? null,
      occurredAt: at ?? this.clock.now(),
      lastStamp: stamp ?? null,
    };
  }
}
