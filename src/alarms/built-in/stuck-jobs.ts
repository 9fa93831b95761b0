import { Injectable } from '@nestjs/common';
import { Jobs } from '../../platform/jobs/jobs';
import { AlarmsService } from '../alarms.service';

const FAILURES_BEFORE_ALARM = 4;

/** Work that keeps failing may be an escalation or a command, so it must not fail in the log alone. */
@Injectable()
export class StuckJobs {
  constructor(alarms: AlarmsService, jobs: Jobs) {
    jobs.trouble.subscribe(async ({ kind, failures, error, hangs }) => {
      const name = `Sitewire cannot finish a task (${kind})`;
      const track = (key: string): Promise<void> =>
        alarms.track({ siteId: null, key, name, priority: 'high', detail: error ?? undefined }, error !== null);
      // Hanging is an alarm at once, so the next success must clear it. It has a key of its own, because a job that
      // succeeds at its second try must not clear the alarm about another job that keeps failing.
      if (hangs || error === null) await track(`job:${kind}:hangs`);
      if (!hangs && failures >= FAILURES_BEFORE_ALARM) await track(`job:${kind}`);
    });
  }
}
