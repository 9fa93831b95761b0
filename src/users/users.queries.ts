import { z } from 'zod';
import { type Query, type Sql, sql } from '../platform/database/sql';
import { sweepById } from '../platform/database/sweep.queries';
import type { User } from './user.entity';
import { roleSchema } from './users.schema';

/** Inserts nothing if the password was changed, or the user disabled, since the user was read. */
export const insertLogin = ({ id, passwordHash }: User, digest: string, now: Date, expiresAt: Date): Sql => sql`
  WITH same AS (
    UPDATE users SET last_login_at = ${now} WHERE id = ${id} AND password_hash = ${passwordHash} AND NOT disabled
    RETURNING id)
  INSERT INTO logins (digest, user_id, expires_at) SELECT ${digest}, id, ${expiresAt} FROM same`;

const loginRow = z.object({ userId: z.number(), name: z.string(), role: roleSchema, expiresAt: z.date() });

export const validLogin = (digest: string, now: Date): Query<z.infer<typeof loginRow>> =>
  sql`SELECT user_id, email AS name, role, expires_at FROM logins JOIN users ON users.id = user_id
    WHERE digest = ${digest} AND expires_at > ${now} AND NOT disabled`.returning(loginRow);

export const sweepAudit = sweepById('audit_entries', (before) => sql`at < ${before}`);
