import { z } from 'zod';
import { idRow, type Query, type Sql, sql } from './sql';

export const notify = (subject: string): Sql => sql`SELECT pg_notify('sitewire', ${subject})`;

export const takeLease = (name: string): Sql => sql`SELECT WHERE pg_try_advisory_lock(hashtextextended(${name}, 0))`;

export const releaseLease = (name: string): Sql => sql`SELECT pg_advisory_unlock(hashtextextended(${name}, 0))`;

const leaseRow = z.object({ name: z.string() });

export const heldLeases = (names: string[]): Query<z.infer<typeof leaseRow>> =>
  sql`SELECT name FROM unnest(${names}::text[]) AS name WHERE hashtextextended(name, 0) IN (
    SELECT (classid::bigint << 32) | objid::bigint FROM pg_locks WHERE locktype = 'advisory' AND granted
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`.returning(leaseRow);

export const endBackends = (pids: number[]): Sql =>
  sql`SELECT pg_terminate_backend(pid) FROM unnest(${pids}::int[]) AS pid`;

export const insertOwnerCall = (
  lease: string,
  kind: string,
  sealedInput: string,
  expiresAt: Date,
): Query<{ id: number }> =>
  sql`INSERT INTO owner_calls (lease, kind, sealed_input, expires_at)
    VALUES (${lease}, ${kind}, ${sealedInput}, ${expiresAt}) RETURNING id`.returning(idRow);

const ownerCallRow = z.object({ id: z.number(), kind: z.string(), sealedInput: z.string() });
export type OwnerCallRow = z.infer<typeof ownerCallRow>;

export const claimOwnerCalls = (leases: string[], now: Date): Query<OwnerCallRow> =>
  sql`UPDATE owner_calls SET taken = true WHERE NOT taken AND lease = ANY(${leases}) AND expires_at > ${now}
    RETURNING id, kind, sealed_input`.returning(ownerCallRow);

export const answerOwnerCall = (id: number, answer: string): Sql =>
  sql`UPDATE owner_calls SET answer = ${answer} WHERE id = ${id}`;

export const deleteOwnerCall = (id: number): Query<{ answer: string | null }> =>
  sql`DELETE FROM owner_calls WHERE id = ${id} RETURNING answer`.returning(z.object({ answer: z.string().nullable() }));

export const deleteExpiredOwnerCalls = (now: Date): Sql => sql`DELETE FROM owner_calls WHERE expires_at < ${now}`;
