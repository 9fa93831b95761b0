import { z } from 'zod';
import { emailAddress, id, line } from '../../platform/schemas';
import { hourlyLimit } from '../options';
import { phonePatterns } from '../patterns';

const fields = {
  name: line(),
  enabled: z.boolean(),
  siteId: id.nullable(),
  senders: phonePatterns,
  blockedSenders: phonePatterns,
  recipients: z
    .array(emailAddress.regex(/^[^*]*$/, 'must be one address, not a pattern'))
    .min(1, 'must name an address')
    .max(20),
  hourlyLimit: hourlyLimit.describe('In mails.'),
};

export const newForwardingRuleSchema = z.strictObject({
  ...fields,
  enabled: fields.enabled.default(true),
  siteId: fields.siteId.default(null),
  senders: fields.senders.default([]),
  blockedSenders: fields.blockedSenders.default([]),
  hourlyLimit: fields.hourlyLimit.default(120),
});
export type NewForwardingRule = z.output<typeof newForwardingRuleSchema>;

export const forwardingRuleChangesSchema = z.strictObject(fields).partial();
export type ForwardingRuleChanges = z.output<typeof forwardingRuleChangesSchema>;

export const forwardingRuleSchema = z
  .object({
    id: z.int(),
    name: z.string(),
    enabled: z.boolean(),
    siteId: z.int().nullable(),
    siteName: z.string().nullable(),
    senders: z.array(z.string()),
    blockedSenders: z.array(z.string()),
    recipients: z.array(z.string()),
    hourlyLimit: z.int(),
  })
  .meta({ id: 'ForwardingRule' });
export type ForwardingRuleView = z.output<typeof forwardingRuleSchema>;
