import { z } from 'zod';
import { type Query, sql } from '../platform/database/sql';

const numberRow = z.object({ number: z.string() });

export const ownNumbers = (): Query<z.infer<typeof numberRow>> =>
  sql`SELECT number FROM modems WHERE number IS NOT NULL
    UNION SELECT known_number FROM modem_health WHERE known_number IS NOT NULL`.returning(numberRow);
