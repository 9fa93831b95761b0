import { z } from 'zod';
import { instant, line } from '../../platform/schemas';
import { roleSchema } from '../users.schema';

export const newTokenSchema = z.strictObject({
  name: line(),
  role: roleSchema,
  expiresAt: instant.nullable().default(null),
});
export type NewToken = z.output<typeof newTokenSchema>;

export const tokenSchema = z
  .object({
    id: z.int(),
    name: z.string(),
    role: roleSchema,
    createdBy: z.string(),
    createdAt: z.date(),
    expiresAt: z.date().nullable(),
    lastUsedAt: z.date().nullable(),
    revokedAt: z.date().nullable(),
  })
  .meta({ id: 'ApiToken' });
export type TokenView = z.output<typeof tokenSchema>;

export const issuedTokenSchema = tokenSchema.extend({ token: z.string().describe('It is shown only in this reply.') });
export type IssuedToken = z.output<typeof issuedTokenSchema>;
