import { z } from 'zod';

/*
 * A backup is gzip around lines of JSON: the header; for each table a heading and then lists of rows, every value
 * being its text in Postgres or null; the sequences; and the SHA-256 of all the lines before.
 */
export const FORMAT = 1;
export const MAGIC = '{"sitewireBackup":';

export const headerSchema = z.object({
  sitewireBackup: z.literal(FORMAT),
  release: z.string(),
  madeAt: z.iso.datetime(),
  migrations: z.array(z.string()).min(1),
  /** The ids of the keys that sealed its secrets. */
  keyIds: z.array(z.string()),
  key: z
    .string()
    .regex(/^[0-9a-f]{64}$/)
    .nullable(),
});
export type BackupHeader = z.output<typeof headerSchema>;

export const markerSchema = z.union([
  z.object({ table: z.string(), columns: z.array(z.string()) }),
  z.object({ sequences: z.record(z.string(), z.string()) }),
]);

/** Rows stay JSON text: only Postgres needs to look into them. */
export type BackupPart = { header: BackupHeader } | z.output<typeof markerSchema> | { rows: string };

export const checksumLine = (sha256: string): string => JSON.stringify({ sha256 });
