import { CONTACT_FIELDS, SITE_FIELDS } from '../../src/transfer/imports/fields';
import type { ImportChoices } from '../../src/transfer/imports/imports.schema';
import { readPhone } from '../../src/transfer/imports/phone-reading';
import { planImport } from '../../src/transfer/imports/plan';
import type { Cells, Importer } from '../../src/transfer/imports/importer';

type Options = ImportChoices & { country?: string | null };

/** Reads a file up to the point where its rows would be compared with the database. */
async function readList(fields: Importer['fields'], file: string | Buffer, { country = 'DE', ...choices }: Options) {
  const rows: Cells[] = [];
  const planner = {
    read: (cells: Cells) =>
      rows.push(cells.phone ? { ...cells, phone: readPhone(cells.phone, country).number } : cells),
    plan: () => ({ name: '', action: 'nothing' as const, changes: [] }),
  };
  const request = { ...choices, content: Buffer.from(file) };
  const plan = await planImport({ fields, planner: async () => planner }, request, country);
  return { ...plan, rows, errors: plan.errors.map(({ message }) => message), warnings: plan.warnings.join('\n') };
}

export const readSites = (file: string | Buffer, options: Options = {}) => readList(SITE_FIELDS, file, options);
export const readContacts = (file: string | Buffer, options: Options = {}) => readList(CONTACT_FIELDS, file, options);
