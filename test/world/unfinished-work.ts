import { z } from 'zod';
import type { Network, SimulatedModem } from '../../libs/simulator';
import type { Database } from '../../src/platform/database/database';
import { prepared } from '../../src/platform/database/sql';

const workRow = z.object({ work: z.array(z.string()), addresses: z.array(z.string()) });

/**
 * The jobs that are due, and what a sound modem has still to take in or send. `modems` has them by their addresses.
 * It is one prepared statement, because the tests ask thousands of times.
 */
export async function unfinishedWork(
  database: Database,
  modems: Map<string, SimulatedModem>,
  network: Network,
  now: Date,
) {
  const faultless = [...modems].filter(([, { faults }]) => faults.length === 0);
  const holding = () =>
    faultless.filter(([, { storage, number }]) => storage.messages.length + network.waitingFor(number) > 0);
  const heldBefore = holding();
  const { work, addresses } = await database.one(
    prepared`WITH sound AS (
        SELECT id, address, hourly_quota IS NULL AND daily_quota IS NULL AND line->>'kind' = 'gsm' AS sends
        FROM modems JOIN modem_health ON modem_id = id
        WHERE enabled AND status->>'state' = 'ready' AND address = ANY(${faultless.map(([address]) => address)}))
      SELECT ARRAY(SELECT address FROM sound) AS addresses, ARRAY(
        SELECT kind FROM jobs WHERE run_at <= ${now} UNION ALL SELECT 'outbox' FROM outbox, sound
        WHERE sends AND expires_at > ${now} AND sound.id = coalesce(modem_id, sound.id)
          AND (allowed_modem_ids IS NULL OR sound.id = ANY(allowed_modem_ids))
          AND (sound.id <> ALL(resting_modem_ids) OR resting_until <= ${now})) AS work`.returning(workRow),
  );
  const held = [...heldBefore, ...holding()].filter(([address]) => addresses.includes(address));
  return [...new Set(held.map(([, { number }]) => `messages in ${number}`)), ...work];
}
