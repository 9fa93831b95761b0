import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { Database } from '../platform/database/database';
import { Invalid, messageOf } from '../platform/errors';
import { parseInput } from '../platform/http';
import { refuseLargeFile } from '../transfer/files/table';
import { type ImportChoices, importChoicesSchema } from '../transfer/imports/imports.schema';
import { ImportsService, type ListName } from '../transfer/imports/imports.service';
import { cellPosition, type Plan } from '../transfer/imports/plan';
import type { PlannedRow } from '../transfer/imports/importer';
import { AuditService } from '../users/audit/audit.service';
import { withServices } from './serving';

export interface ImportOptions {
  dryRun?: boolean;
  encoding?: string;
  delimiter?: string;
  sheet?: string;
  headerRow?: string;
  column?: string[];
}

export async function importFile(list: ListName, file: string, { dryRun, ...options }: ImportOptions): Promise<void> {
  const request = { ...choicesOf(options), content: await contentOf(file) };
  const plan = await withServices(async (services) => {
    const imports = services.get(ImportsService);
    const preview = await imports.preview(list, request);
    if (dryRun || preview.errors.length > 0) return preview;
    return services.get(Database).repeatableTransaction(async () => {
      const done = await imports.run(list, request);
      const entry = { actor: 'command line', action: `Import ${list}`, target: `/imports/${list}` };
      await services.get(AuditService).record({ ...entry, details: { file: basename(file), ...done.counts } });
      return done;
    });
  });
  print(plan, dryRun);
  if (plan.errors.length > 0) process.exitCode = 1;
}

function choicesOf({ headerRow, column = [], ...plain }: ImportOptions): ImportChoices {
  const columns = column.map((given) => {
    const [letter = '', field] = given.split('=');
    if (field === undefined) throw Invalid.field('--column', 'must be a letter and a field, such as C=phone');
    return [letter.toUpperCase(), field || null] as const;
  });
  const row = headerRow === undefined ? undefined : Number(headerRow);
  return parseInput(importChoicesSchema, { ...plain, headerRow: row, columns: Object.fromEntries(columns) });
}

async function contentOf(file: string): Promise<Buffer<ArrayBuffer>> {
  const explain = (error: unknown): never => {
    throw Invalid.field('file', `cannot be read (${messageOf(error)})`);
  };
  refuseLargeFile((await stat(file).catch(explain)).size);
  return readFile(file).catch(explain);
}

function print(plan: Plan, dryRun = false): void {
  const { format, encoding, delimiter, sheet, headerRow, columns, warnings, errors, plannedRows, counts } = plan;
  const layout = [format.toUpperCase(), encoding, delimiter, sheet && `sheet "${sheet}"`, `header in row ${headerRow}`];
  const mapping = columns.flatMap(({ column, field }) => (field ? `${column}=${field}` : []));
  // Control characters in a cell must not reach the terminal, which would run them as commands.
  const safely = (line: string): string => line.replace(/\p{Cc}/gu, ' ');
  const remarks = [
    format === 'vcard'
      ? `Read as vCard, ${encoding}`
      : `Read as ${layout.filter(Boolean).join(', ')}: ${mapping.join(' ')}`,
    ...warnings,
  ];
  for (const line of [...remarks, ...errors.map((error) => `${cellPosition(error, format)}: ${error.message}`)]) {
    console.error(safely(line));
  }
  if (errors.length > 0) return console.error(`Nothing was imported. Errors: ${errors.length}.`);
  for (const planned of plannedRows) if (planned.action !== 'nothing') console.log(safely(lineOf(planned, format)));
  const summary = dryRun
    ? 'Would add %d, change %d and leave %d unchanged.'
    : 'Added %d, changed %d, left %d unchanged.';
  console.log(summary, counts.add, counts.change, counts.nothing);
}

function lineOf({ row, action, name, changes }: PlannedRow, format: Plan['format']): string {
  const told = changes
    .filter(({ field }) => action === 'change' || field !== 'name')
    .map(({ field, from, to }) => `${field} ${from === null ? '' : `${from} → `}${to}`);
  return `${cellPosition({ row, column: null }, format)}: ${action} ${name} (${told.join(', ')})`;
}
