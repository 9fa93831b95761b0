import { Injectable } from '@nestjs/common';
import { AlarmsService } from '../../alarms/alarms.service';
import { Jobs } from '../../platform/jobs/jobs';
import { REPORT_JOB } from './restore-database';

/** Raises an alarm after a restore, since the person on duty must know that the console shows an earlier state. */
@Injectable()
export class RestoreReport {
  constructor(alarms: AlarmsService, jobs: Jobs) {
    jobs.define<{ madeAt: string; notes: string[] }>(REPORT_JOB, async ({ madeAt, notes }) => {
      await alarms.raise({
        siteId: null,
        key: 'backup:restored',
        name: 'Sitewire was restored from a backup',
        priority: 'high',
        ends: 'on-acknowledgement',
        detail: [`All that happened after ${madeAt} is missing.`, ...notes].join(' '),
      });
    });
  }
}
