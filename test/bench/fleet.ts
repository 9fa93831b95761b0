import { pumpStation } from '../../src/devices/alpha2/examples/pump-station';
import type { Installation } from './stage';

export const FAULT = 'PUMP 1 FAULTLEVEL  3.2 mMOTOR TRIP  CALL SERVICE';
export const statusScreen = (count: number) => `PUMP 1   RUNLEVEL  3.2 mFLOW  41 l/sCOUNT ${String(count).padStart(6)}`;

export const nameOfSite = (number: number) => `Station ${String(number).padStart(5, '0')}`;
export const phoneOfSite = (number: number) => `+49151${String(number).padStart(8, '0')}`;

/** Adds pump stations until there are this many, each watched for silence. The nth has the id n. */
export async function growFleet({ api, sql }: Installation, size: number) {
  const profile = (await api.items('/profiles'))[0] ?? (await api.post('/profiles', pumpStation));
  await sql(
    `WITH added AS (
       INSERT INTO sites (name, kind, phone, "group", profile_id, created_at, last_heard_at)
       SELECT 'Station ' || lpad(n::text, 5, '0'), 'alpha2', '+49151' || lpad(n::text, 8, '0'), 'District ' || n % 50,
         $2, now(), now() FROM generate_series((SELECT count(*) + 1 FROM sites), $1) n RETURNING id),
     watched AS (
       INSERT INTO silence_watches (site_id, since, due_at) SELECT id, now(), now() + '190 min' FROM added RETURNING *)
     INSERT INTO jobs (kind, lane, run_at, payload)
     SELECT 'check-silence', 'fleet', due_at, jsonb_build_object('siteId', site_id) FROM watched`,
    [size, profile.id],
  );
}
