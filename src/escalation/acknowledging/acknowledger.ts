import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import type { Alarm } from '../../alarms/alarm.entity';
import { AlarmsService } from '../../alarms/alarms.service';
import { Database } from '../../platform/database/database';
import { AuditService } from '../../users/audit/audit.service';
import type { Contact } from '../contacts/contact.entity';
import { EscalationStore } from '../escalation-store';
import { Notice } from '../notices/notice.entity';
import { awaitsAnswer, isAboutPresentRound } from '../steps/alarm-order';

interface CoveredAlarm {
  alarm: Alarm;
  /** Whether the notice can acknowledge it. A notice of an earlier round cannot: its reader has not seen the new fault. */
  awaits: boolean;
}

interface ContactAnswer {
  contact: Contact;
  dispatchIds: number[];
  by: 'link' | 'SMS';
  comment?: string;
  address?: string;
}

/** Acknowledges the alarms of notices in the name of the contact who got them. */
@Injectable()
export class Acknowledger {
  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmsService,
    private readonly audit: AuditService,
    private readonly store: EscalationStore,
  ) {}

  async covered(dispatchIds: number[], { lock = false } = {}): Promise<CoveredAlarm[]> {
    const notices = await this.database.repository(Notice).findBy({ dispatchId: In(dispatchIds), kind: 'alarm' });
    const ids = notices.map(({ alarmId }) => alarmId);
    const alarms = await this.alarms.withIds(ids, { lock });
    // The notices are read again with the escalations, because they may have been carried over before the lock.
    const batch = await this.store.load(alarms);
    const isValid = (alarm: Alarm): boolean =>
      batch
        .noticesOf(alarm.id)
        .filter(({ kind, dispatchId }) => kind === 'alarm' && dispatchId !== null && dispatchIds.includes(dispatchId))
        .some(({ round }) => isAboutPresentRound(round, alarm, batch.escalationOf(alarm.id)));
    return alarms.map((alarm) => ({ alarm, awaits: awaitsAnswer(alarm.state) && isValid(alarm) }));
  }

  /** Gives those that this answer has acknowledged. */
  acknowledge({ contact, dispatchIds, by, comment, address }: ContactAnswer): Promise<Alarm[]> {
    return this.database.repeatableTransaction(async () => {
      const covered = await this.covered(dispatchIds, { lock: true });
      const alarms = covered.filter(({ awaits }) => awaits).map(({ alarm }) => alarm);
      const ids = alarms.map(({ id }) => id);
      if (ids.length === 0) return alarms;
      const actor = contact.name;
      await this.alarms.acknowledgeAll(ids, { actor, text: comment ? `By ${by}: ${comment}` : `By ${by}` });
      const target = ids.length === 1 ? `/alarms/${ids.join()}` : '/alarms';
      await this.audit.record({ actor, action: `Acknowledge by ${by}`, target, details: { ids, comment }, address });
      return alarms;
    });
  }
}
