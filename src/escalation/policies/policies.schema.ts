import { z } from 'zod';
import { prioritySchema } from '../../platform/priority';
import { id, line } from '../../platform/schemas';

const WEEK_IN_MINUTES = 7 * 24 * 60;

const newStepSchema = z.strictObject({
  afterMinutes: z.int().min(0).max(WEEK_IN_MINUTES).default(0).describe('Counted from the alarm.'),
  channel: line(50).describe('`email`, `sms`, `ring`, or another of /escalation-channels.'),
  contactIds: z.array(id).max(100).default([]),
  rotaIds: z.array(id).max(20).default([]),
  targetId: id.nullable().default(null).describe('For a channel with targets of its own, instead of people.'),
});
export type EscalationStep = z.output<typeof newStepSchema>;

const reminder = z
  .int()
  .min(5)
  .max(31 * 24 * 60)
  .nullable();
const reminderMinutes = z
  .strictObject({ critical: reminder, high: reminder, medium: reminder, low: reminder })
  .describe('By priority: how long after the last notice people are reminded of an alarm that stands. Null for never.');

export const newPolicySchema = z.strictObject({
  name: line(),
  groups: z.array(line()).max(200).optional().describe('The site groups that it is for; any, if empty.'),
  priorities: z.array(prioritySchema).max(4).optional().describe('The priorities that it is for; any, if empty.'),
  steps: z.array(newStepSchema).min(1, 'must have a step').max(20),
  repeats: z.int().min(0).max(100).optional().describe('How often the steps are gone through again.'),
  repeatAfterMinutes: z.int().min(1).max(WEEK_IN_MINUTES).optional().describe('Counted from the last step.'),
  continuesWhenReturned: z.boolean().optional().describe('Whether it goes on after the cause has gone unacknowledged.'),
  reminderMinutes: reminderMinutes.partial().optional().describe('A day for each priority, until it is changed.'),
});
export type NewPolicy = z.output<typeof newPolicySchema>;

export const policyChangesSchema = newPolicySchema.partial();
export type PolicyChanges = z.output<typeof policyChangesSchema>;

const stepSchema = z
  .object({
    afterMinutes: z.int(),
    channel: z.string(),
    contactIds: z.array(z.int()),
    rotaIds: z.array(z.int()),
    targetId: z.int().nullable(),
  })
  .meta({ id: 'EscalationStep' });

export const policySchema = z
  .object({
    id: z.int(),
    name: z.string(),
    isDefault: z.boolean(),
    groups: z.array(z.string()),
    priorities: z.array(prioritySchema),
    steps: z.array(stepSchema),
    repeats: z.int(),
    repeatAfterMinutes: z.int(),
    continuesWhenReturned: z.boolean(),
    reminderMinutes,
  })
  .meta({ id: 'EscalationPolicy' });

const channelSchema = z
  .object({
    name: z.string(),
    label: z.string(),
    targets: z
      .array(z.object({ id: z.int(), name: z.string() }))
      .nullable()
      .describe('Null for a channel that reaches contacts and rotas.'),
  })
  .meta({ id: 'EscalationChannel' });
export type ChannelView = z.output<typeof channelSchema>;

export const channelListSchema = z.object({ items: z.array(channelSchema) });
