import { z } from 'zod';
import { prepared, type Query, type Sql, sql } from './database/sql';

const preferenceRow = z.object({ value: z.unknown() });

/** Plain SQL, since preferences are read very often and TypeORM builds its statement anew each time. */
export const storedPreference = (name: string): Query<z.infer<typeof preferenceRow>> =>
  prepared`SELECT value FROM preferences WHERE name = ${name}`.returning(preferenceRow);

const timeRow = z.object({ at: z.date() });

export const advanceLatestTime = (now: Date): Query<z.infer<typeof timeRow>> =>
  sql`UPDATE latest_time SET at = greatest(at, ${now}) RETURNING at`.returning(timeRow);

export const resetLatestTime = (now: Date): Sql => sql`UPDATE latest_time SET at = ${now}`;

/** A change to a row that exists needs no new space, so it would succeed on a full disk. */
export const takeNewSpace = (): Sql => sql`
  TRUNCATE write_probe; INSERT INTO write_probe SELECT repeat('x', 1000) FROM generate_series(1, 256);
  TRUNCATE write_probe`;
