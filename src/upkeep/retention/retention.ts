import { Injectable } from '@nestjs/common';
import { Clock, DAY, MINUTE } from '../../../libs/time';
import { sweepAlarms } from '../../alarms/alarms.queries';
import { sweepAutomationRuns } from '../../automation/automation.queries';
import { sweepCalls } from '../../calls/calls.queries';
import { sweepCommands } from '../../commands/commands.queries';
import { sweepMails } from '../../mail/mail.queries';
import { sweepMessages } from '../../messages/messages.queries';
import { Database } from '../../platform/database/database';
import type { Sweep } from '../../platform/database/sweep.queries';
import type { JobQueue, Lane } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Preferences } from '../../platform/settings/preferences';
import { sweepReadings, sweepTrends } from '../../telemetry/retention.queries';
import { sweepAudit } from '../../users/users.queries';
import {
  type DataKind,
  KINDS,
  type RetentionChanges,
  retentionPreference,
  type RetentionView,
} from './retention.schema';

/** Each module knows what of its data may go. */
const SWEEPS: Record<DataKind, Sweep> = {
  readings: sweepReadings,
  trends: sweepTrends,
  alarms: sweepAlarms,
  commands: sweepCommands,
  messages: sweepMessages,
  calls: sweepCalls,
  mails: sweepMails,
  automationRuns: sweepAutomationRuns,
  audit: sweepAudit,
};

/** A change starts a sweep this much later, which leaves time to correct a mistake. */
const DELAY_AFTER_CHANGE = 10 * MINUTE;
const LANE: Lane = { name: 'retention' };

interface Batch {
  kind: DataKind;
  after: number;
}

/** Deletes old data once a day. Each batch is a job and a short transaction of its own. */
@Injectable()
export class Retention {
  private readonly batches: JobQueue<Batch>;

  constructor(
    private readonly database: Database,
    private readonly preferences: Preferences,
    private readonly clock: Clock,
    jobs: Jobs,
    tasks: RecurringTasks,
  ) {
    this.batches = jobs.define('delete-old-data', (batch) => this.sweep(batch), LANE);
    tasks.onOneServer('apply-retention', DAY, () => this.begin(), LANE);
  }

  view(): Promise<RetentionView> {
    return this.preferences.get(retentionPreference);
  }

  async change(changes: RetentionChanges): Promise<RetentionView> {
    await this.database.lock('retention settings');
    const days = await this.preferences.set(retentionPreference, { ...(await this.view()), ...changes });
    await this.begin(this.clock.fromNow(DELAY_AFTER_CHANGE));
    return days;
  }

  private async begin(at?: Date): Promise<void> {
    const days = await this.view();
    for (const kind of KINDS) if (days[kind] !== null) await this.batches.add({ kind, after: 0 }, at);
  }

  private async sweep({ kind, after }: Batch): Promise<void> {
    const days = (await this.view())[kind];
    if (days === null) return;
    const before = this.clock.fromNow(-days * DAY);
    const { next } = await this.database.one(SWEEPS[kind](before, after));
    if (next !== null) await this.batches.add({ kind, after: next });
  }
}
