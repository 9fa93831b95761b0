import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../../libs/time';
import { ESCALATION_LANE } from '../../escalation/escalation.jobs';
import { ModemHealth } from '../../modems/health/modem-health';
import { Database } from '../../platform/database/database';
import { WriteWatch } from '../../platform/database/write-watch';
import { MAIN_LANE } from '../../platform/jobs/job';
import { SELF_TEST_ALARM } from '../../self-test/self-test-alarms';

const STALLED_AFTER = 2 * MINUTE;

const PROBLEMS = {
  stalled: 'Work has been waiting for more than two minutes.',
  stuck: 'A task keeps failing.',
  // Also when one address is refused, and the alarm about that reaches nobody either.
  noMail: 'Mail is not getting through.',
  selfTest: 'The self-test has failed.',
};

/** Whether Sitewire can do its job: hear the sites, work on what it hears, and tell people. */
@Injectable()
export class Fitness {
  constructor(
    private readonly database: Database,
    private readonly modems: ModemHealth,
    private readonly writes: WriteWatch,
    private readonly clock: Clock,
  ) {}

  /** A sentence on what is wrong, if anything is. */
  async problem(): Promise<string | undefined> {
    if (this.writes.trouble?.answers) return 'The database cannot store anything.';
    const modems = (await this.modems.all()).filter(({ enabled }) => enabled);
    // A land line that works brings in no SMS.
    const receivers = modems.some(({ line }) => line.kind === 'gsm')
      ? modems.filter(({ line }) => line.kind === 'gsm')
      : modems;
    if (receivers.length > 0 && !receivers.some(({ working }) => working)) return 'No modem works.';
    const found = await this.database.row<Record<keyof typeof PROBLEMS, boolean>>(
      `WITH troubles AS (SELECT key, raised_at FROM alarms WHERE site_id IS NULL AND closed_at IS NULL AND active)
       SELECT EXISTS (SELECT FROM jobs WHERE lane = ANY($1) AND run_at < $2) AS stalled,
         EXISTS (SELECT FROM troubles WHERE key LIKE 'job:%') AS stuck,
         EXISTS (SELECT FROM troubles WHERE key = 'mail:server' OR (key LIKE 'mail:recipient:%' AND raised_at >
           coalesce((SELECT sent_at FROM mails WHERE state = 'sent' ORDER BY id DESC LIMIT 1), '-infinity'))) AS "noMail",
         EXISTS (SELECT FROM troubles WHERE starts_with(key, $3)) AS "selfTest"`,
      [[MAIN_LANE.name, ESCALATION_LANE.name], this.clock.fromNow(-STALLED_AFTER), SELF_TEST_ALARM],
    );
    return Object.entries(PROBLEMS).find(([name]) => found?.[name as keyof typeof PROBLEMS])?.[1];
  }
}
