import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { z } from 'zod';
import { idRow, prepared, type Query, rawSql, type Sql, sql, toRecords } from './sql';

type Columns = EntityMetadata['columns'];

export const nothing = (): Sql => sql`SELECT`;

export const takeLocks = (names: string[]): Sql =>
  sql`SELECT pg_advisory_xact_lock(hashtextextended(name, 0)) FROM unnest(${names.toSorted()}::text[]) AS name`;

const backendRow = z.object({ pid: z.number() });

export const ownBackend = (): Query<z.infer<typeof backendRow>> =>
  sql`SELECT pg_backend_pid() AS pid`.returning(backendRow);

/** Waits until the backend has ended, so that its locks are free. */
export const endBackend = (pid: number): Sql => sql`SELECT pg_terminate_backend(${pid}, 5000)`;

/** A column that no row sets gets its default. */
export function insertRows({ tableName, columns }: EntityMetadata, rows: ObjectLiteral[]): Query<{ id: number }> {
  const set = columns.filter(({ propertyName }) => rows.some((row) => row[propertyName] !== undefined));
  const names = listOf(set, (name) => name);
  return prepared`INSERT INTO ${rawSql(tableName)} (${names}) SELECT ${names} FROM ${recordsOf(tableName, set, rows)}
    RETURNING id`.returning(idRow);
}

/** Writes the columns that the first row has. */
export function updateRows({ tableName, columns }: EntityMetadata, rows: ObjectLiteral[]): Sql {
  const set = columns.filter(({ propertyName }) => rows[0]?.[propertyName] !== undefined);
  const changed = set.filter(({ isPrimary }) => !isPrimary);
  const ids = rows.map(({ id }) => id as number);
  return prepared`UPDATE ${rawSql(tableName)} AS stored SET ${listOf(changed, (name) => `${name} = given.${name}`)}
    FROM ${recordsOf(tableName, set, rows)} WHERE stored.id = given.id AND stored.id = ANY(${ids})`;
}

function listOf(columns: Columns, write: (name: string) => string): Sql {
  return rawSql(columns.map(({ databaseName }) => write(`"${databaseName}"`)).join(', '));
}

function recordsOf(table: string, columns: Columns, rows: ObjectLiteral[]): Sql {
  const names = columns.map(({ propertyName, databaseName }) => [propertyName, databaseName] as const);
  return sql`json_populate_recordset(NULL::${rawSql(table)}, ${toRecords(rows, names)}) AS given`;
}

const serverRow = z.object({ version: z.string(), isDurable: z.boolean() });

export const serverFacts = (): Query<z.infer<typeof serverRow>> =>
  sql`SELECT current_setting('server_version') AS version, current_setting('fsync')::boolean AS is_durable`.returning(
    serverRow,
  );
