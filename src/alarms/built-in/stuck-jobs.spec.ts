import type { JobTrouble } from '../../platform/jobs/job';
import type { Jobs } from '../../platform/jobs/jobs';
import { Topic } from '../../platform/topic';
import { AlarmSet, type Occurrence } from '../alarm-set';
import type { AlarmsService } from '../alarms.service';
import { StuckJobs } from './stuck-jobs';

const failed = (failures: number, hangs = false) => ({ failures, error: 'Broken', hangs });
const succeeded = (failures: number) => ({ failures, error: null });

it.each([
  ['three failures', [failed(3)], 0],
  ['the fourth failure', [failed(4)], 1],
  ['the success of the job that was stuck', [failed(4), succeeded(4)], 0],
  ['the success of another job of that kind, which had failed once', [failed(4), failed(1), succeeded(1)], 1],
  ['a job that hangs once', [failed(1, true)], 1],
  ['a job that hangs again and again', [failed(1, true), failed(4, true)], 1],
  ['the success of the job that hung', [failed(1, true), succeeded(1)], 0],
])('has the right number of alarms after %s', async (_, reports, standing) => {
  const alarms = new AlarmSet({ open: [], outOfService: new Set() }, new Date());
  const service = { track: async (occurrence: Occurrence, present: boolean) => alarms.track(occurrence, present) };
  const trouble = new Topic<JobTrouble>();
  new StuckJobs(service as AlarmsService, { trouble } as Jobs);
  for (const report of reports) await trouble.publish({ kind: 'escalate', ...report });
  expect(alarms.all.filter(({ active }) => active)).toHaveLength(standing);
});
