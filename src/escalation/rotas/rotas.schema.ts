import { z } from 'zod';
import { id, instant, line, timeZone } from '../../platform/schemas';
import { contactSchema } from '../contacts/contacts.schema';

const wallTime = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time of day such as 08:00');

const TURN_DAYS = 'A turn lasts so many days of the calendar. It has no effect where `turnShifts` is given.';
const TURN_SHIFTS = 'A turn lasts so many shifts that really run.';

const newShiftSchema = z.strictObject({
  days: z
    .array(z.int().min(1).max(7))
    .min(1)
    .max(7)
    .default([1, 2, 3, 4, 5, 6, 7])
    .describe('The days on which it starts; 1 is Monday.'),
  start: wallTime,
  end: wallTime.describe('On the next day, unless it is later than `start`.'),
  contactIds: z.array(id).min(1).max(100).describe('They take turns in this order.'),
  turnDays: z.int().min(1).max(366).default(7).describe(TURN_DAYS),
  turnShifts: z.int().min(1).max(366).optional().describe(TURN_SHIFTS),
});
export type Shift = z.output<typeof newShiftSchema>;

export const newRotaSchema = z.strictObject({
  name: line(),
  timeZone: timeZone.optional().describe("The installation's, if left out."),
  startsOn: z.iso.date().optional().describe("The day from which turns are counted; this week's Monday, if left out."),
  shifts: z.array(newShiftSchema).max(50),
});
export type NewRota = z.output<typeof newRotaSchema>;

export const rotaChangesSchema = newRotaSchema.partial();
export type RotaChanges = z.output<typeof rotaChangesSchema>;

const shiftSchema = z
  .object({
    days: z.array(z.int()),
    start: z.string(),
    end: z.string(),
    contactIds: z.array(z.int()),
    turnDays: z.int().describe(TURN_DAYS),
    turnShifts: z.int().optional().describe(TURN_SHIFTS),
  })
  .meta({ id: 'Shift' });

export const rotaSchema = z
  .object({ id: z.int(), name: z.string(), timeZone: z.string(), startsOn: z.string(), shifts: z.array(shiftSchema) })
  .meta({ id: 'Rota' });

const rotaWarningSchema = z
  .object({
    shift: z.int().describe('Its place in `shifts`, counted from 0.'),
    contactIds: z.array(z.int()).describe('Those who are listed in it and never get a turn.'),
    message: z.string(),
  })
  .meta({ id: 'RotaWarning' });
export type RotaWarning = z.output<typeof rotaWarningSchema>;

export const rotaWarningsSchema = z.object({ items: z.array(rotaWarningSchema) });

export const newOverrideSchema = z.strictObject({ contactId: id, startsAt: instant, endsAt: instant });
export type NewOverride = z.output<typeof newOverrideSchema>;

export const overrideSchema = z
  .object({ id: z.int(), rotaId: z.int(), contactId: z.int(), startsAt: z.date(), endsAt: z.date() })
  .meta({ id: 'RotaOverride' });

export const calendarQuerySchema = z.object({ from: instant, to: instant });
export type Span = z.output<typeof calendarQuerySchema>;

const periodSchema = z
  .object({
    from: z.date(),
    to: z.date(),
    contactIds: z.array(z.int()).describe('Empty where nobody is on call.'),
    overrideId: z.int().nullable(),
  })
  .meta({ id: 'RotaPeriod' });
export type Period = z.output<typeof periodSchema>;

export const calendarSchema = z.object({ items: z.array(periodSchema) });

const onCallSchema = z
  .object({
    rotaId: z.int(),
    rotaName: z.string(),
    contacts: z.array(contactSchema).describe('Without disabled ones.'),
    until: z.date().nullable().describe('The next handover, if there is one within 31 days.'),
  })
  .meta({ id: 'OnCall' });
export type OnCall = z.output<typeof onCallSchema>;

export const onCallListSchema = z.object({ items: z.array(onCallSchema) });
