import { Injectable } from '@nestjs/common';
import { HOUR } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { type RaisingColumns, raisingsAround, rollUpAlarms } from './roll-up.queries';

/**
 * When alarms were raised, for the alarm report.
 *
 * A closed alarm never changes again. So every hour the closed alarms are rolled up, into one row for each block of
 * 1,000 ids. All other alarms are read from their own table, so the result is always exact, and raising an alarm does
 * no work for the roll-up. When alarms are deleted, a trigger drops their blocks until the next roll-up.
 */
@Injectable()
export class AlarmRaisings {
  constructor(
    private readonly database: Database,
    tasks: RecurringTasks,
  ) {
    tasks.onOneServer('roll-up-alarms', HOUR, () => database.run(rollUpAlarms()), { name: 'alarm-roll-up' });
  }

  /** Gives all raisings of the period, and with them some from before and after it. */
  async around(from: Date, to: Date): Promise<RaisingColumns[]> {
    return (await this.database.all(raisingsAround(from, to))).map(({ raisings }) => raisings);
  }
}
