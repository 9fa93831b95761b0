import { z } from 'zod';

// Quotas, acknowledgement links and the cool-down of rules look back up to a week.
const days = z.int().min(7, 'must be at least 7 days').max(36_500).nullable();

export const KINDS = [
  'readings',
  'trends',
  'alarms',
  'commands',
  'messages',
  'calls',
  'mails',
  'automationRuns',
  'audit',
] as const;
export type DataKind = (typeof KINDS)[number];

const shapeOf = <Days extends z.ZodType>(age: Days): Record<DataKind, Days> =>
  Object.fromEntries(KINDS.map((kind) => [kind, age])) as Record<DataKind, Days>;

export const retentionChangesSchema = z.strictObject(shapeOf(days)).partial();
export type RetentionChanges = z.output<typeof retentionChangesSchema>;

export const retentionSchema = z
  .object(shapeOf(days.default(null)))
  .meta({ id: 'Retention', description: 'For how many days each kind of data is kept; null is for ever.' });
export type RetentionView = z.output<typeof retentionSchema>;

export const retentionPreference = { name: 'retention', schema: retentionSchema };
