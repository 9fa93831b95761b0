import { sql } from '../platform/database/sql';
import { sweepById } from '../platform/database/sweep.queries';

/** A closed alarm stays while a notice of it waits to be sent. */
export const sweepAlarms = sweepById(
  'alarms',
  (before) => sql`closed_at < ${before}
    AND NOT EXISTS (SELECT FROM alarm_notices_view WHERE alarm_id = old.id AND dispatch_id IS NULL)`,
);
