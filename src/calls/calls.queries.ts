import { z } from 'zod';
import { type Query, sql } from '../platform/database/sql';
import { isNoNoticeOfOpenAlarm, sweepById } from '../platform/database/sweep.queries';

const ringRow = z.object({ id: z.number(), number: z.string(), ringSeconds: z.number() });

/** Takes the oldest queued ring that this modem may make. */
export const claimRing = (modemId: number, queuedAfter: Date, now: Date): Query<z.infer<typeof ringRow>> =>
  sql`UPDATE calls SET state = 'ringing', modem_id = ${modemId}, started_at = ${now} WHERE id = (
      SELECT id FROM calls WHERE ended_at IS NULL AND state = 'queued' AND kind = 'ring' AND created_at > ${queuedAfter}
        AND (allowed_modem_ids IS NULL OR ${modemId} = ANY(allowed_modem_ids))
      ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING id, number, ring_seconds`.returning(ringRow);

export const sweepCalls = sweepById(
  'calls',
  (before) => sql`ended_at < ${before} AND ${isNoNoticeOfOpenAlarm('call_id')}
    AND NOT EXISTS (SELECT FROM unsettled_commands_view WHERE call_id = old.id)`,
);
