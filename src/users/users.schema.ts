import { z } from 'zod';
import { ROLES } from '../platform/http';
import { emailAddress, line } from '../platform/schemas';

export const roleSchema = z.enum(ROLES);

const newPassword = z.string().min(10, 'must be at least 10 characters').max(200);
const linkToken = z.string().max(100);

export const newUserSchema = z.strictObject({ email: emailAddress, name: line(), role: roleSchema });
export type NewUser = z.output<typeof newUserSchema>;

export const userChangesSchema = newUserSchema.extend({ disabled: z.boolean() }).partial();
export type UserChanges = z.output<typeof userChangesSchema>;

export const userSchema = z
  .object({
    id: z.int(),
    email: z.string(),
    name: z.string(),
    role: roleSchema,
    disabled: z.boolean(),
    hasPassword: z.boolean(),
    createdAt: z.date(),
    lastLoginAt: z.date().nullable(),
  })
  .meta({ id: 'User' });
export type UserView = z.output<typeof userSchema>;

export const passwordLinkSchema = z.object({ url: z.string(), expiresAt: z.date() }).meta({ id: 'PasswordLink' });
export type PasswordLinkView = z.output<typeof passwordLinkSchema>;

export const credentialsSchema = z.strictObject({
  email: z.string().trim().toLowerCase().max(254),
  password: z.string().max(200),
});
export type Credentials = z.output<typeof credentialsSchema>;

export const linkTokenSchema = z.strictObject({ token: linkToken });
export const linkOwnerSchema = z.object({ email: z.string().nullable() });

export const passwordChoiceSchema = z.strictObject({
  token: linkToken,
  password: newPassword,
  email: emailAddress.optional(),
});
export type PasswordChoice = z.output<typeof passwordChoiceSchema>;

export const passwordChangeSchema = z.strictObject({ currentPassword: z.string().max(200), password: newPassword });
export type PasswordChange = z.output<typeof passwordChangeSchema>;

export const loginSchema = z
  .object({
    name: z.string(),
    role: roleSchema,
    userId: z.int().optional(),
    csrfToken: z
      .string()
      .optional()
      .describe('With the cookie, send it as X-CSRF-Token in every request that is not a GET.'),
  })
  .meta({ id: 'Session' });
export type LoginView = z.output<typeof loginSchema>;
