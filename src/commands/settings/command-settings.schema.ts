import { z } from 'zod';
import { phonePatternProblem } from '../../../libs/gsm';
import { prioritySchema } from '../../platform/priority';
import { ringSeconds, validityMinutes } from '../commands.schema';

const BAD_OUTCOMES = ['rejected', 'denied', 'unanswered', 'unknown', 'failed'] as const;
export type BadOutcome = (typeof BAD_OUTCOMES)[number];

const pattern = z
  .string()
  .trim()
  .max(60)
  .superRefine((text, context) => {
    const message = phonePatternProblem(text);
    if (message) context.addIssue({ code: 'custom', message });
  });
const patterns = z.array(pattern).max(20);

const settings = z.strictObject({
  senders: patterns.describe('The phone patterns from which the SMR blocks take commands. Anyone if empty.'),
  acknowledges: z.boolean().describe('Whether the controller replies to a command.'),
  replySeconds: z.int().min(10).max(3600),
  validityMinutes,
  callers: patterns.describe('The phone patterns that switch the CD block. Anyone if empty.'),
  ringSeconds,
  alarmOn: z.array(z.enum(BAD_OUTCOMES)).max(BAD_OUTCOMES.length),
  alarmPriority: prioritySchema,
});
export type CommandSettings = z.output<typeof settings>;

export const commandSettingsSchema = settings.meta({ id: 'CommandSettings' });
export const settingChangesSchema = settings.partial().meta({ id: 'CommandSettingChanges' });

export const DEFAULT_SETTINGS: CommandSettings = {
  senders: [],
  acknowledges: true,
  replySeconds: 180,
  validityMinutes: 10,
  callers: [],
  ringSeconds: 20,
  alarmOn: [...BAD_OUTCOMES],
  alarmPriority: 'high',
};
