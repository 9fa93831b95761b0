import { z } from 'zod';
import { prepared, type Query, sql } from '../platform/database/sql';

const revisionRow = z.object({ id: z.number(), revision: z.string() });

/** Of all profiles, unless ids are given. */
export const revisions = (ids?: number[]): Query<z.infer<typeof revisionRow>> =>
  prepared`SELECT id, revision FROM profiles WHERE ${ids ? sql`id = ANY(${ids})` : sql`true`} ORDER BY id`.returning(
    revisionRow,
  );

const useRow = z.object({ id: z.number(), sites: z.number() });

export const sitesOfEach = (ids: number[]): Query<z.infer<typeof useRow>> =>
  sql`SELECT profile_id AS id, count(*) AS sites FROM sites_view WHERE profile_id = ANY(${ids}) GROUP BY 1`.returning(
    useRow,
  );
