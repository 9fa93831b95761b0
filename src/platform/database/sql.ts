import { isDate } from 'node:util/types';
import { getMetadataArgsStorage } from 'typeorm';
import { z } from 'zod';
import { storable } from '../text';

/** A statement or a part of one. Its values travel as parameters, so they can never become SQL. */
export class Sql {
  constructor(
    private readonly parts: readonly string[],
    private readonly values: readonly unknown[],
    /** A statement is prepared if any of its parts is. */
    readonly isPrepared: boolean = values.some((value) => value instanceof Sql && value.isPrepared),
  ) {}

  /** Names the type of the rows. Each row is checked against it, with `site_id` read as `siteId`. */
  returning<Row>(row: z.ZodType<Row>): Query<Row> {
    return { statement: this, row };
  }

  /** The text with placeholders. Adds their values to `parameters`. */
  render(parameters: unknown[]): string {
    return this.parts.reduce((text, part, index) => {
      const value = this.values[index - 1];
      return text + (value instanceof Sql ? value.render(parameters) : `$${parameters.push(value)}`) + part;
    });
  }
}

export interface Query<Row> {
  statement: Sql;
  row: z.ZodType<Row>;
}

/** For `*.queries.ts` files only. A value becomes a parameter, and another `Sql` becomes part of the text. */
export function sql(parts: TemplateStringsArray, ...values: unknown[]): Sql {
  return new Sql(parts, values);
}

/**
 * Like `sql`, but each connection plans the statement only once, without knowing its values. It is for the statements
 * that an alarm or a modem waits for. test/pipeline/prepared.spec.ts checks that their plans use indexes.
 */
export function prepared(parts: TemplateStringsArray, ...values: unknown[]): Sql {
  return new Sql(parts, values, true);
}

/** For names and keywords that stand in our own code. Never for input. */
export function rawSql(text: string): Sql {
  return new Sql([text], []);
}

/** Any number of objects as the table `given`, in one parameter. `columns` has the SQL type of each property. */
export function given<Row extends object>(rows: readonly Row[], columns: { [Name in keyof Row]?: string }): Sql {
  const names = (Object.keys(columns) as (keyof Row & string)[]).map((name) => [name, snakeCase(name)] as const);
  const definitions = names.map(([property, column]) => `"${column}" ${String(columns[property])}`).join(', ');
  return sql`json_to_recordset(${toRecords(rows, names)}) AS given (${rawSql(definitions)})`;
}

/** A JSON array with these properties of each row, under the names of their columns. */
export function toRecords<Row>(
  rows: readonly Row[],
  names: (readonly [property: keyof Row, column: string])[],
): string {
  // The rows of a batch share few times, and formatting one costs more than all the rest of a row.
  const times = new Map<number, string>();
  const encode = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Buffer.isBuffer(value)) return `\\x${value.toString('hex')}`;
    if (!isDate(value)) return value;
    if (!times.has(value.getTime())) times.set(value.getTime(), value.toISOString());
    return times.get(value.getTime());
  };
  return toJson(
    rows.map((row) => {
      const record: Record<string, unknown> = {};
      for (const [property, column] of names) record[column] = encode(row[property]);
      return record;
    }),
  );
}

/** JSON that Postgres accepts: it refuses a NUL and half a surrogate pair, even when they are escaped. */
export function toJson(value: unknown): string {
  const json = JSON.stringify(value);
  if (!/\\u(0000|d[89a-f])/.test(json)) return json;
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'string' ? storable(part) : part));
}

/** The row type of a statement that returns all columns of an entity's table. */
export function entityRow<Entity extends object>(entity: new () => Entity): z.ZodType<Entity> {
  const properties = getMetadataArgsStorage()
    .filterColumns(entity)
    .map(({ propertyName }) => propertyName);
  const present = z.custom((value) => value !== undefined, 'The column is missing');
  const columns = z.object(Object.fromEntries(properties.map((name) => [name, present])));
  return columns.transform((row) => Object.assign(new entity(), row));
}

/**
 * Locks rows in the order of their ids, so that two transactions do not deadlock. Without `+ 0`, Postgres may read the
 * whole table through its primary key, just to get that order.
 */
export const LOCK_IN_ORDER = sql`ORDER BY id + 0 FOR NO KEY UPDATE`;

export const idRow = z.object({ id: z.number() });
export const countRow = z.object({ count: z.number() });

export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

export function camelCase(name: string): string {
  return name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}
