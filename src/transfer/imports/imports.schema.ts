import { z } from 'zod';
import { fileContent } from '../../platform/schemas';
import { DELIMITER_NAMES } from '../files/csv-file';
import { ENCODINGS } from '../files/encoding';
import { FORMATS } from '../files/read-table';

export const ROWS_SHOWN = 1000;

export const importChoicesSchema = z.strictObject({
  encoding: z.enum(ENCODINGS).optional(),
  delimiter: z.enum(DELIMITER_NAMES).optional(),
  sheet: z.string().max(100).optional(),
  headerRow: z.int().min(0).optional().describe('0 for a file without a header.'),
  columns: z
    .record(z.string().regex(/^[A-Z]{1,2}$/, 'must be a column letter'), z.string().max(50).nullable())
    .optional()
    .describe('Fields by column letter, such as {"C": "phone"}; null leaves a column out.'),
});
export type ImportChoices = z.output<typeof importChoicesSchema>;

export const importRequestSchema = importChoicesSchema.extend({ content: fileContent }).meta({ id: 'ImportRequest' });
export type ImportRequest = z.output<typeof importRequestSchema>;

export const previewRequestSchema = importChoicesSchema
  .extend({ content: fileContent, fromRow: z.int().min(1).optional().describe('The `nextRow` of a preview before.') })
  .meta({ id: 'ImportPreviewRequest' });
export type PreviewRequest = z.output<typeof previewRequestSchema>;

const changeSchema = z.object({
  field: z.string(),
  from: z.string().nullable(),
  to: z.string().describe('A password is shown as ****.'),
});
export type Change = z.output<typeof changeSchema>;

const rowSchema = z
  .object({
    row: z.int().describe('As a spreadsheet numbers it. For a vCard, the line on which it begins.'),
    action: z.enum(['add', 'change', 'nothing']),
    name: z.string(),
    changes: z.array(changeSchema),
  })
  .meta({ id: 'ImportRow' });
export type RowView = z.output<typeof rowSchema>;

const problemSchema = z
  .object({
    row: z.int().nullable().describe('Null for the file as a whole.'),
    column: z.string().nullable().describe('Its letter.'),
    field: z.string().nullable(),
    message: z.string(),
  })
  .meta({ id: 'ImportError' });
export type Problem = z.output<typeof problemSchema>;

const columnSchema = z.object({
  column: z.string().describe('Its letter.'),
  header: z.string(),
  field: z.string().nullable().describe('Null for a column that is left out. Several may hold `phone` or `email`.'),
});

export const importReportSchema = z
  .object({
    format: z.enum(FORMATS),
    encoding: z.string().nullable(),
    delimiter: z.enum(DELIMITER_NAMES).nullable(),
    sheet: z.string().nullable(),
    sheets: z.array(z.string()),
    headerRow: z.int(),
    columns: z.array(columnSchema),
    fields: z.array(z.object({ name: z.string(), label: z.string() })).describe('What a column can stand for.'),
    counts: z.object({ add: z.int(), change: z.int(), nothing: z.int(), errors: z.int() }),
    warnings: z.array(z.string()),
    errors: z.array(problemSchema).describe(`The first ${ROWS_SHOWN}. With any error, nothing is imported.`),
    rows: z.array(rowSchema).describe(`Up to ${ROWS_SHOWN} of those without an error.`),
    nextRow: z.int().nullable(),
  })
  .meta({ id: 'ImportReport' });
export type ImportReport = z.output<typeof importReportSchema>;
