import { Injectable } from '@nestjs/common';
import { Jobs } from '../../platform/jobs/jobs';
import { AlarmsService } from '../alarms.service';

const FAILURES_BEFORE_ALARM = 4;

/** Work that keeps failing may be an escalation or a command, so it must not fail in the log alone. */
@Injectable()
export class StuckJobs {
  constructor(alarms: AlarmsService, jobs: Jobs) {
    jobs.trouble.subscribe(async ({ kind, failures, error, hangs }) => {
      if (error !== null && !hangs && failures < FAILURES_BEFORE_ALARM) return;
      const name = `Sitewire cannot finish a task (${kind})`;
      await alarms.track(
        { siteId: null, key: `job:${kind}`, name, priority: 'high', detail: error ?? undefined },
        error !== null,
      );
    });
  }
}
