import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import type { Alarm } from '../alarms/alarm.entity';
import { AlarmJournal } from '../alarms/journal/alarm-journal';
import { Database } from '../platform/database/database';
import { Jobs } from '../platform/jobs/jobs';
import { ContactChannels } from './channels/contact-channels';
import type { Contact } from './contacts/contact.entity';
import { EscalationBatch } from './escalation-batch';
import { loadBatch, saveBatch } from './escalation.queries';
import { Audience } from './steps/audience';

/** Loads and stores an `EscalationBatch`, with the same few statements whatever its size. */
@Injectable()
export class EscalationStore {
  constructor(
    private readonly database: Database,
    private readonly channels: ContactChannels,
    private readonly journal: AlarmJournal,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
  ) {}

  /** To change the escalation of an alarm, lock the alarm first. */
  async load(alarms: Alarm[]): Promise<EscalationBatch> {
    const now = this.clock.now();
    const [ids, siteIds] = [alarms.map(({ id }) => id), alarms.map(({ siteId }) => siteId)];
    const stored = await this.database.one(loadBatch(ids, siteIds, now));
    return new EscalationBatch(stored, new Audience(stored, this.channels.byName, now), now);
  }

  async save(batch: EscalationBatch): Promise<void> {
    const { planned: notices, dispatches } = batch;
    const [escalations, carryOvers] = [[...batch.changedEscalations.values()], [...batch.carryOvers.values()]];
    const hasRows = escalations.length + notices.length + dispatches.length > 0;
    await this.database.together([
      hasRows && this.database.run(saveBatch({ escalations, carryOvers, notices, dispatches })),
      this.journal.addEntries(batch.entries),
      this.jobs.add(batch.jobs),
    ]);
  }

  /** The people who are told when nobody else can be. */
  async defaultContacts(): Promise<Contact[]> {
    return (await this.load([])).audience.fallback('email').map(({ contact }) => contact);
  }
}
