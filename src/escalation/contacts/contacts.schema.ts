import { z } from 'zod';
import { pageQuerySchema } from '../../platform/http';
import { emailAddress, line } from '../../platform/schemas';
import { CHANNEL_NAMES } from './contact.entity';

export const newContactSchema = z.strictObject({
  name: line(254),
  email: emailAddress.nullable().optional(),
  phone: line(64).nullable().optional(),
  enabled: z.boolean().optional().describe('A disabled contact is told nothing and cannot acknowledge.'),
  notes: z.string().max(4000).optional(),
});
export type NewContact = z.output<typeof newContactSchema>;

export const contactChangesSchema = newContactSchema.partial();
export type ContactChanges = z.output<typeof contactChangesSchema>;

export const contactQuerySchema = pageQuerySchema.extend({
  search: z.string().max(100).optional().describe('Part of the name, address or number.'),
});
export type ContactQuery = z.output<typeof contactQuerySchema>;

export const contactSchema = z
  .object({
    id: z.int(),
    name: z.string(),
    email: z.string().nullable(),
    phone: z.string().nullable(),
    enabled: z.boolean(),
    notes: z.string(),
  })
  .meta({ id: 'Contact' });

export const testNoticeRequestSchema = z.strictObject({ channel: z.enum(CHANNEL_NAMES) });
export type TestNoticeRequest = z.output<typeof testNoticeRequestSchema>;

export const testNoticeSchema = z
  .object({
    id: z.int(),
    channel: z.enum(CHANNEL_NAMES),
    state: z.string().describe('That of its mail, SMS or call; `queued` at first.'),
    problem: z.string().nullable(),
  })
  .meta({ id: 'TestNotice' });
export type TestNotice = z.output<typeof testNoticeSchema>;
