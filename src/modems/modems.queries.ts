import { type Query, type Sql, sql, toJson } from '../platform/database/sql';
import type { HealthRecord } from './health/modem-health.entity';
import { type SignalSample, signalSampleSchema } from './modems.schema';

/** Changes no row if this PIN was tried. A mark that was made with another key may be of this PIN, so it blocks too. */
export const markPinAsTried = (modemId: number, mark: string, keyId: string): Sql => sql`
  UPDATE modems SET tried_pin = ${mark} WHERE id = ${modemId}
  AND (tried_pin IS NULL OR (tried_pin <> ${mark} AND starts_with(tried_pin, ${keyId})))`;

type NewHealth = Pick<HealthRecord, 'modemId' | 'status' | 'runBy' | 'knownNumber' | 'unwellSince' | 'weakSince'>;

/** A trouble that goes on keeps the time at which it began. The modem may have been removed meanwhile. */
export const saveHealth = (health: NewHealth, replacesNumber: boolean): Sql => sql`
  INSERT INTO modem_health AS stored (modem_id, status, run_by, known_number, unwell_since, weak_since)
  SELECT id, ${toJson(health.status)}, ${health.runBy}, ${health.knownNumber}, ${health.unwellSince}, ${health.weakSince}
  FROM modems WHERE id = ${health.modemId}
  ON CONFLICT (modem_id) DO UPDATE SET status = excluded.status, run_by = excluded.run_by,
    known_number = CASE WHEN ${replacesNumber} THEN excluded.known_number ELSE stored.known_number END,
    unwell_since = CASE WHEN excluded.unwell_since IS NOT NULL THEN coalesce(stored.unwell_since, excluded.unwell_since) END,
    weak_since = CASE WHEN excluded.weak_since IS NOT NULL THEN coalesce(stored.weak_since, excluded.weak_since) END`;

export const signalsSince = (modemId: number, from: Date): Query<SignalSample> =>
  sql`SELECT * FROM modem_signals WHERE modem_id = ${modemId} AND at >= ${from} ORDER BY at`.returning(
    signalSampleSchema,
  );

export const insertSignal = (modemId: number, { at, percent, dbm }: SignalSample): Sql =>
  sql`INSERT INTO modem_signals VALUES (${modemId}, ${at}, ${percent}, ${dbm}) ON CONFLICT DO NOTHING`;

export const deleteSignalsBefore = (modemId: number, time: Date): Sql =>
  sql`DELETE FROM modem_signals WHERE modem_id = ${modemId} AND at < ${time}`;
