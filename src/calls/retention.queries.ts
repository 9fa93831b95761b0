import { sql } from '../platform/database/sql';
import { isNoNoticeOfOpenAlarm, sweepById } from '../platform/database/sweep.queries';

export const sweepCalls = sweepById(
  'calls',
  (before) => sql`ended_at < ${before} AND ${isNoNoticeOfOpenAlarm('call_id')}
    AND NOT EXISTS (SELECT FROM unsettled_commands_view WHERE call_id = old.id)`,
);
