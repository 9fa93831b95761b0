import { z } from 'zod';
import { COMMAND_STATES } from '../commands/command-state';
import { namedStepSchema, previewSchema, ringSeconds } from '../commands/commands.schema';
import { pageQuerySchema } from '../platform/http';
import { id } from '../platform/schemas';
import { RUN_OUTCOMES } from './run.entity';

/** Named steps only: each site's own profile says what they mean there, and they can hold no password. */
export const actionSchema = z
  .union(
    [
      z.strictObject({ steps: z.array(namedStepSchema).min(1).max(50) }),
      z.strictObject({ ring: z.strictObject({ seconds: ringSeconds.optional() }) }),
    ],
    { error: 'must have either steps, each a command with its value, or ring' },
  )
  .meta({ id: 'AutomationAction' });
export type AutomationAction = z.output<typeof actionSchema>;

export const listQuerySchema = pageQuerySchema.extend({
  siteId: id.optional().describe('Those that concern this site, also through its group.'),
});
export type ListQuery = z.output<typeof listQuerySchema>;

export const fleetPreviewSchema = z
  .object({
    sites: z.int().describe('How many sites it concerns. The first 200 are listed.'),
    items: z.array(z.object({ ...previewSchema.shape, nextRuns: z.array(z.date()).optional() })),
  })
  .meta({ id: 'AutomationPreview' });
export type FleetPreview = z.output<typeof fleetPreviewSchema>;

export const switchSchema = z.strictObject({ paused: z.boolean() });

export const switchStateSchema = z
  .object({
    paused: z.boolean().default(false),
    changedBy: z.string().nullable().default(null),
    changedAt: z.iso.datetime().nullable().default(null),
  })
  .meta({ id: 'AutomationState' });
export type SwitchState = z.output<typeof switchStateSchema>;

export const runQuerySchema = pageQuerySchema.extend({
  scheduleId: id.optional(),
  ruleId: id.optional(),
  siteId: id.optional(),
  outcome: z.enum(RUN_OUTCOMES).optional(),
});
export type RunQuery = z.output<typeof runQuerySchema>;

export const automationRunSchema = z
  .object({
    id: z.int(),
    name: z.string(),
    scheduleId: z.int().nullable(),
    ruleId: z.int().nullable(),
    siteId: z.int(),
    siteName: z.string(),
    alarmId: z.int().nullable(),
    dueAt: z.date(),
    at: z.date(),
    outcome: z.enum(RUN_OUTCOMES),
    reason: z.string().nullable(),
    commandId: z.int().nullable(),
    commandState: z.enum(COMMAND_STATES).nullable(),
  })
  .meta({ id: 'AutomationRun' });
export type RunView = z.output<typeof automationRunSchema>;
