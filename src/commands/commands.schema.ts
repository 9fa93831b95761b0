import { z } from 'zod';
import { pageQuerySchema } from '../platform/http';
import { id, line } from '../platform/schemas';
import { ORIGINS } from './command.entity';
import { COMMAND_STATES, DECISIONS } from './command-state';

const value = z.union([z.boolean(), z.number()], { error: 'must be true, false or a number' });

export const namedStepSchema = z.strictObject({ command: line(60), value }).meta({ id: 'NamedStep' });
export type NamedStep = z.output<typeof namedStepSchema>;
export type StepRequest = string | NamedStep;

export const validityMinutes = z.int().min(1).max(1440);
export const ringSeconds = z.int().min(1).max(120);
const validity = validityMinutes.optional().describe("Counted from the request. The site's setting if left out.");

const stepSchema = z.union([z.string().max(200), namedStepSchema], {
  error: 'must be a text, or a command with its value',
});

export const newCommandSchema = z
  .strictObject({
    siteId: id,
    steps: z.array(stepSchema).min(1, 'must not be empty').max(100).describe('Free text is for administrators.'),
    validityMinutes: validity,
  })
  .meta({ id: 'NewCommand' });
export type NewCommand = z.output<typeof newCommandSchema>;

export const newRingSchema = z
  .strictObject({
    siteId: id,
    seconds: ringSeconds.optional().describe("The site's setting if left out."),
    validityMinutes: validity,
  })
  .meta({ id: 'NewRing' });
export type NewRing = z.output<typeof newRingSchema>;

export const idempotencySchema = z.object({ 'Idempotency-Key': line(255).optional() });

export const decisionSchema = z
  .strictObject({ decision: z.enum(DECISIONS), comment: line(500).optional() })
  .meta({ id: 'CommandDecision' });
export type CommandDecision = z.output<typeof decisionSchema>;

export const commandQuerySchema = pageQuerySchema.extend({
  siteId: id.optional(),
  state: z.enum(COMMAND_STATES).optional(),
  origin: z.enum(ORIGINS).optional(),
  only: z.enum(['under-way', 'undecided']).optional().describe('`undecided`: unknown, and nobody has settled it.'),
});
export type CommandQuery = z.output<typeof commandQuerySchema>;

const commandFields = {
  id: z.int(),
  siteId: z.int(),
  siteName: z.string(),
  summary: z.string(),
  steps: z.array(
    z.object({
      label: z.string(),
      command: z.string().optional(),
      value: value.optional(),
      text: z.string().optional(),
      target: z.string().optional(),
    }),
  ),
  ringSeconds: z.int().nullable(),
  carrier: z.string(),
  state: z.enum(COMMAND_STATES),
  problem: z.string().nullable(),
  origin: z.enum(ORIGINS),
  requestedBy: z.string(),
  decidedBy: z.string().nullable(),
  repeatOf: z.int().nullable(),
  messageId: z.int().nullable(),
  callId: z.int().nullable(),
  createdAt: z.date(),
  expiresAt: z.date(),
  endedAt: z.date().nullable().describe("When it made way for the site's next command."),
};

export const commandSchema = z.object(commandFields).meta({ id: 'Command' });
export type CommandView = z.output<typeof commandSchema>;

const eventSchema = z.object({
  at: z.date(),
  kind: z.enum([...COMMAND_STATES, 'note']),
  actor: z.string().nullable(),
  text: z.string().nullable(),
});
export const commandDetailSchema = z
  .object({ ...commandFields, timeline: z.array(eventSchema) })
  .meta({ id: 'CommandDetail' });
export type CommandDetail = z.output<typeof commandDetailSchema>;

export const previewSchema = z
  .object({
    siteId: z.int(),
    siteName: z.string(),
    carrier: z.string().nullable(),
    text: z.string().nullable().describe('What would go out, with the password masked.'),
    modems: z.array(z.object({ id: z.int(), name: z.string() })),
    warnings: z.array(z.string()),
    refusal: z.string().nullable().describe('Why it would not be sent.'),
  })
  .meta({ id: 'CommandPreview' });
export type CommandPreview = z.output<typeof previewSchema>;

export const availableSchema = z
  .object({
    items: z.array(
      z.object({
        name: z.string(),
        type: z.enum(['bit', 'word']),
        values: z.array(z.boolean()).describe('The positions to which a bit can be switched.'),
        min: z.number().optional(),
        max: z.number().optional(),
        unit: z.string().optional(),
        refusal: z.string().nullable().describe('Why it cannot be sent to this site at present.'),
      }),
    ),
    ring: z.boolean().describe('Whether the site can be switched by a call.'),
  })
  .meta({ id: 'AvailableCommands' });
export type AvailableCommands = z.output<typeof availableSchema>;
