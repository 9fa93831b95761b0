import { z } from 'zod';
import { pageQuerySchema } from '../../platform/http';
import { id } from '../../platform/schemas';
import { OUTCOMES, PATHS, REASONS } from './log-entry.entity';

export const logQuerySchema = pageQuerySchema.extend({
  path: z.enum(PATHS).optional(),
  outcome: z.enum(OUTCOMES).optional(),
  siteId: id.optional(),
  messageId: id.optional(),
});
export type LogQuery = z.output<typeof logQuerySchema>;

export const logEntrySchema = z
  .object({
    id: z.int(),
    at: z.date(),
    path: z.enum(PATHS),
    outcome: z.enum(OUTCOMES),
    reason: z.enum(REASONS).nullable(),
    detail: z.string().nullable(),
    source: z.string().describe('Whose hourly limit it counts against.'),
    sender: z.string().nullable(),
    recipient: z.string().nullable(),
    siteId: z.int().nullable(),
    siteName: z.string().nullable(),
    messageId: z.int().nullable(),
    mailId: z.int().nullable(),
  })
  .meta({ id: 'GatewayLogEntry' });
export type LogEntryView = z.output<typeof logEntrySchema>;
