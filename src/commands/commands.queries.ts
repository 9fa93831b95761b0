import { sql } from '../platform/database/sql';
import { sweepById } from '../platform/database/sweep.queries';

export const sweepCommands = sweepById(
  'commands',
  (before) => sql`ended_at < ${before} AND NOT EXISTS (SELECT FROM unsettled_commands_view WHERE id = old.id)
    AND NOT EXISTS (SELECT FROM awaited_replies_view WHERE command_id = old.id AND listen_until > ${before})`,
);
