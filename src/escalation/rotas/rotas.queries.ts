import { z } from 'zod';
import { type Query, sql, toJson } from '../../platform/database/sql';

const nameRow = z.object({ name: z.string() });

/** The rotas that have this contact in a shift, or in an override that is not over. */
export const rotasWith = (contactId: number, now: Date): Query<z.infer<typeof nameRow>> =>
  sql`SELECT name FROM rotas WHERE shifts @> ${toJson([{ contactIds: [contactId] }])}
    OR id IN (SELECT rota_id FROM rota_overrides WHERE contact_id = ${contactId} AND ends_at > ${now})`.returning(
    nameRow,
  );
