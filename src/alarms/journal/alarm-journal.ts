import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { type Page, type PageQuery, paginate } from '../../platform/http';
import { Alarm } from '../alarm.entity';
import { insertJournalEntries, type NewJournalEntry } from '../alarms.queries';
import { AlarmEvent } from './alarm-event.entity';

export interface Remark {
  actor?: string;
  text?: string | null;
}

/** An alarm's timeline: who did what and when. */
@Injectable()
export class AlarmJournal {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  add(alarmId: number, kind: string, remark?: Remark): Promise<void> {
    return this.addToAll([alarmId], kind, remark);
  }

  addToAll(alarmIds: number[], kind: string, { actor, text }: Remark = {}): Promise<void> {
    return this.addEntries(alarmIds.map((alarmId) => ({ alarmId, kind, actor, text })));
  }

  async addEntries(entries: NewJournalEntry[]): Promise<void> {
    if (entries.length > 0) await this.database.run(insertJournalEntries(entries, this.clock.now()));
  }

  async comment(alarmId: number, remark: Remark): Promise<void> {
    await this.database.get(Alarm, alarmId, 'alarm');
    await this.add(alarmId, 'comment', remark);
  }

  async list(alarmId: number, page: PageQuery): Promise<Page<AlarmEvent>> {
    await this.database.get(Alarm, alarmId, 'alarm');
    return paginate(this.database.repository(AlarmEvent).createQueryBuilder('event').where({ alarmId }), page);
  }
}
