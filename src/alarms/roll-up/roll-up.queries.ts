import { z } from 'zod';
import { type Query, type Sql, sql } from '../../platform/database/sql';
import type { Priority } from '../../platform/priority';

/** Only that it is a list is checked. Checking each of a year's values would take longer than the whole report. */
const column = <Value>(): z.ZodType<Value[]> => z.custom<Value[]>(Array.isArray);

const raisingsRow = z.object({
  raisings: z.object({
    alarmIds: column<number>(),
    /** In milliseconds since 1970. */
    times: column<number>(),
    siteIds: column<number | null>(),
    keys: column<string>(),
    priorities: column<Priority>(),
    /** The seconds until the acknowledgement. Only an alarm's first raising has them. */
    waits: column<number | null>(),
  }),
});

/** Lists of the same length, with one place for each time that an alarm was raised or raised again. */
export type RaisingColumns = z.infer<typeof raisingsRow>['raisings'];

/** One statement, so that no alarm is missed or counted twice while the roll-up is being written. */
export const raisingsAround = (from: Date, to: Date): Query<z.infer<typeof raisingsRow>> =>
  sql`SELECT raisings FROM alarm_roll_ups WHERE last_at >= ${from} AND first_at < ${to}
    UNION ALL SELECT raisings FROM pack_alarm_raisings(ARRAY(
      SELECT unnest(live_ids) FROM alarm_roll_ups
      UNION ALL SELECT generate_series(block * 1000, block * 1000 + 999) FROM (
        SELECT generate_series(min(id) / 1000, max(id) / 1000) AS block FROM alarms
        EXCEPT SELECT block FROM alarm_roll_ups) missing))`.returning(raisingsRow);

export const rollUpAlarms = (): Sql => sql`SELECT roll_up_alarms()`;
