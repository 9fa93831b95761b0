import { isAbsolute } from 'node:path';
import { z } from 'zod';
import { line } from '../../platform/schemas';

export const nightlyChangesSchema = z
  .strictObject({
    enabled: z.boolean(),
    at: z.iso
      .time({ precision: -1, error: 'must be a time such as 02:30' })
      .describe("In the installation's time zone."),
    keep: z.int().min(1).max(1000),
    folder: line(500)
      .refine(isAbsolute, 'must be an absolute path')
      .nullable()
      .describe('Null for `backups` in the data folder.'),
    includeKey: z.boolean(),
  })
  .partial();
export type NightlyChanges = z.output<typeof nightlyChangesSchema>;

const choices = {
  enabled: z.boolean().default(false),
  at: z.string().default('03:30'),
  keep: z.int().default(7),
  folder: z.string().nullable().default(null),
  includeKey: z.boolean().default(false),
};

export const nightlyPreference = {
  name: 'nightly-backups',
  schema: z.object({
    ...choices,
    /** Counts the changes, so that a job which was planned with older settings is skipped. */
    revision: z.int().default(0),
  }),
};
export type NightlySettings = z.output<typeof nightlyPreference.schema>;

const outcome = {
  lastBackup: z
    .object({ at: z.iso.datetime(), server: z.string(), file: z.string(), bytes: z.int() })
    .nullable()
    .default(null),
  problem: z.string().nullable().default(null).describe('Why the last try failed.'),
};

export const backupStatePreference = { name: 'backup-state', schema: z.object(outcome) };

export const nightlySchema = z
  .object({ ...choices, ...outcome, nextAt: z.date().nullable() })
  .meta({ id: 'NightlyBackups' });
export type NightlyView = z.output<typeof nightlySchema>;

export const backupFilesSchema = z
  .object({
    folder: z.string(),
    items: z.array(z.object({ name: z.string(), bytes: z.int(), at: z.date() })).describe('The newest first.'),
  })
  .meta({ id: 'BackupFiles' });
export type BackupFiles = z.output<typeof backupFilesSchema>;
