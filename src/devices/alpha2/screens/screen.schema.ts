import { z } from 'zod';
import { DISPLAY_COLUMNS, DISPLAY_ROWS } from '../../../../libs/alpha2';
import { line } from '../../../platform/schemas';
import { FIELD_NAME_ADVICE, fieldName } from '../../../profiles/sections/section';

const between = (last: number): z.ZodInt => {
  const advice = `must be a whole number from 1 to ${last}`;
  return z.int(advice).min(1, advice).max(last, advice);
};

const place = {
  row: between(DISPLAY_ROWS),
  columns: z
    .array(between(DISPLAY_COLUMNS))
    .length(2, 'must be the first and the last column, such as [6, 10]')
    .refine(([first = 0, last = first]) => first <= last, 'must have the first column before the last'),
  label: line().optional(),
};

const stateWord = line(DISPLAY_COLUMNS);

const fieldSchema = z
  .discriminatedUnion(
    'type',
    [
      z.strictObject({
        ...place,
        type: z.literal('number'),
        unit: line(20).optional(),
        scale: z
          .number()
          .min(-1e12)
          .max(1e12)
          .refine((scale) => scale !== 0, 'must not be 0')
          .optional()
          .describe('What is shown is multiplied by this.'),
      }),
      z.strictObject({
        ...place,
        type: z.literal('state'),
        states: z
          .union([z.array(stateWord).max(50), z.record(z.string().max(DISPLAY_COLUMNS), line(40))], {
            error: 'must list the words that can be shown, or give each a name, as in {"1": "running"}',
          })
          .describe('The words that can be shown, or the name of the state for each.'),
      }),
      z.strictObject({ ...place, type: z.literal('text') }),
      z.strictObject({ ...place, type: z.literal('date'), order: z.enum(['dmy', 'mdy', 'ymd']) }),
      z.strictObject({ ...place, type: z.literal('time') }),
    ],
    { error: 'must be number, state, text, date or time' },
  )
  .meta({ id: 'ScreenField' });
export type ScreenField = z.output<typeof fieldSchema>;

const exampleRow = z
  .string('must be a text in quotation marks')
  .normalize()
  // Text that was copied from a web page can have non-breaking spaces, which no message would match.
  .overwrite((row) => row.replaceAll('\u00a0', ' '))
  .regex(/^[^\p{Cc}\p{Cs}\u{10000}-\u{10ffff}]*$/u, 'must hold only characters that a display can show')
  .refine((row) => row.trimEnd().length <= DISPLAY_COLUMNS, `must be at most ${DISPLAY_COLUMNS} characters`);

export const screenSchema = z
  .strictObject({
    name: line(),
    example: z.array(exampleRow).min(1, 'must have a row').max(DISPLAY_ROWS, `must have at most ${DISPLAY_ROWS} rows`),
    fields: z
      .record(fieldName, fieldSchema, { error: ({ code }) => (code === 'invalid_key' ? FIELD_NAME_ADVICE : undefined) })
      .default({}),
  })
  .meta({ id: 'Screen' });
export type DisplayScreen = z.output<typeof screenSchema>;
