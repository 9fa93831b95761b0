import { z } from 'zod';
import { id, line } from '../../platform/schemas';
import { actionSchema } from '../automation.schema';

const fields = {
  name: line(),
  enabled: z.boolean(),
  siteId: id.nullable().describe('The site whose alarm is watched, unless a group is given.'),
  group: line().nullable(),
  alarmName: line(200).describe("The alarm's whole name, in any letter case."),
  when: z.enum(['raised', 'cleared']),
  targetSiteId: id.nullable().describe('Null for the site that has the alarm.'),
  action: actionSchema,
  coolDownMinutes: z.int().min(0).max(10_080),
  afterCoolDown: z
    .enum(['wait', 'recheck'])
    .describe('For a change during the cool-down: `wait` for the next one, or `recheck` when the cool-down ends.'),
  mostRunsPerHour: z.int().min(1).max(60).describe('Beyond this it is taken to be in a loop, and raises an alarm.'),
  maxAgeMinutes: z.int().min(1).max(1440).describe('News older than this sends nothing.'),
};

export const newAutomationRuleSchema = z
  .strictObject({
    ...fields,
    enabled: fields.enabled.default(true),
    siteId: fields.siteId.default(null),
    group: fields.group.default(null),
    targetSiteId: fields.targetSiteId.default(null),
    coolDownMinutes: fields.coolDownMinutes.default(10),
    afterCoolDown: fields.afterCoolDown.default('wait'),
    mostRunsPerHour: fields.mostRunsPerHour.default(4),
    maxAgeMinutes: fields.maxAgeMinutes.default(30),
  })
  .meta({ id: 'NewRule' });
export type NewAutomationRule = z.output<typeof newAutomationRuleSchema>;

export const automationRuleChangesSchema = z.strictObject(fields).partial().meta({ id: 'RuleChanges' });

export const automationRuleSchema = z
  .object({
    ...fields,
    id: z.int(),
    siteId: z.int().nullable(),
    siteName: z.string().nullable(),
    targetSiteId: z.int().nullable(),
    targetSiteName: z.string().nullable(),
  })
  .meta({ id: 'Rule' });
export type AutomationRuleView = z.output<typeof automationRuleSchema>;
