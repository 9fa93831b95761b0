import { z } from 'zod';
import { line } from '../../platform/schemas';
import { hourlyLimit, mostParts } from '../options';
import { addressPatterns, phonePatterns } from '../patterns';

const fields = {
  name: z
    .string()
    .trim()
    .toLowerCase()
    .regex(/^[\w.@-]{1,64}$/, 'must be up to 64 letters, digits and . _ - @')
    .describe('The user name for SMTP.'),
  enabled: z.boolean(),
  allowedSenders: addressPatterns.nullable().describe('Addresses, or *@example.org for a domain. Null for any.'),
  allowedRecipients: phonePatterns,
  blockedRecipients: phonePatterns,
  mayWriteToSites: z.boolean().describe('Whether it may send commands to the sites among its allowed recipients.'),
  mayDeliverForSites: z.boolean().describe('Whether its mail to site-<id>@… counts as a message from that site.'),
  siteGroups: z
    .array(line())
    .max(200)
    .describe('Limits `mayDeliverForSites` to the sites of these groups. Empty for any.'),
  includeSubject: z.boolean(),
  mostParts: mostParts.describe('How many SMS one mail may take.'),
  hourlyLimit: hourlyLimit.describe('In SMS.'),
};

export const newAccountSchema = z.strictObject({
  name: fields.name,
  enabled: fields.enabled.default(true),
  allowedSenders: fields.allowedSenders.default(null),
  allowedRecipients: fields.allowedRecipients.default([]),
  blockedRecipients: fields.blockedRecipients.default([]),
  mayWriteToSites: fields.mayWriteToSites.default(false),
  mayDeliverForSites: fields.mayDeliverForSites.default(false),
  siteGroups: fields.siteGroups.default([]),
  includeSubject: fields.includeSubject.default(true),
  mostParts: fields.mostParts.default(3),
  hourlyLimit: fields.hourlyLimit.default(60),
});
export type NewAccount = z.output<typeof newAccountSchema>;

export const accountChangesSchema = z.strictObject(fields).partial();
export type AccountChanges = z.output<typeof accountChangesSchema>;

export const accountSchema = z.object({ id: z.int(), ...fields, createdAt: z.date() }).meta({ id: 'GatewayAccount' });
export type AccountView = z.output<typeof accountSchema>;

export const issuedAccountSchema = accountSchema
  .extend({ password: z.string().describe('It is shown only in this reply.') })
  .meta({ id: 'IssuedGatewayAccount' });
export type IssuedAccount = z.output<typeof issuedAccountSchema>;
