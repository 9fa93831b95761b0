import { z } from 'zod';
import { emailAddress } from '../platform/schemas';
import { SELF_TEST_STAGES, TEST_STATES } from './self-test.entity';

const MOST_TIMES = 4;

export const selfTestChangesSchema = z
  .strictObject({
    enabled: z.boolean(),
    times: z
      .array(z.iso.time({ precision: -1, error: 'must be a time such as 08:00' }))
      .min(1, 'must have at least one time')
      .max(MOST_TIMES, `must have at most ${MOST_TIMES} times`)
      .transform((times) => [...new Set(times)].sort())
      .describe("Times of day in the installation's time zone."),
    email: emailAddress.nullable().describe('Null for a person of the default escalation policy.'),
  })
  .partial();
export type SelfTestChanges = z.output<typeof selfTestChangesSchema>;

const choices = {
  enabled: z.boolean().default(false),
  times: z.array(z.string()).default(['09:00']),
  email: z.string().nullable().default(null),
};

export const selfTestPreference = { name: 'self-test', schema: z.object(choices) };
export type SelfTestChoices = z.output<typeof selfTestPreference.schema>;

const stageSchema = z.object({
  stage: z.enum(SELF_TEST_STAGES),
  state: z.enum(['done', 'waiting', 'stopped', 'not-reached']),
  at: z.date().nullable(),
  text: z.string(),
});
export type StageView = z.output<typeof stageSchema>;

const resultSchema = z
  .object({
    id: z.int(),
    modemId: z.int().nullable().describe('Null where there was no modem to test.'),
    modemName: z.string().nullable(),
    attempt: z.int().describe('1, and one more for each try after a miss.'),
    requestedBy: z.string().nullable(),
    state: z.enum(TEST_STATES),
    late: z.boolean().describe('Whether it passed after it had counted as a miss.'),
    stage: z.enum(SELF_TEST_STAGES).describe('How far it has come.'),
    problem: z.string().nullable().describe('For a miss: where it stopped, and what to check.'),
    startedAt: z.date(),
    retryAt: z.date().nullable(),
    stages: z.array(stageSchema),
  })
  .meta({ id: 'SelfTestResult' });
export type SelfTestResult = z.output<typeof resultSchema>;

export const selfTestSchema = z
  .object({
    ...choices,
    timeZone: z.string(),
    recipient: z.string().nullable().describe('Who would get the mail now.'),
    nextAt: z.date().nullable(),
    obstacles: z.array(z.string()).describe('What keeps a test from starting, each with its remedy.'),
    latest: z.array(resultSchema).describe('The newest result of each modem that is tested.'),
    results: z.array(resultSchema).describe('The last 20, the newest first.'),
  })
  .meta({ id: 'SelfTest' });
export type SelfTestView = z.output<typeof selfTestSchema>;
