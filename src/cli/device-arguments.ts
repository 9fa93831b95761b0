import { z } from 'zod';
import { Invalid } from '../platform/errors';

type JsonSchema = z.core.JSONSchema.JSONSchema;

export function propertiesOf(schema: z.ZodType): Record<string, JsonSchema> {
  return (z.toJSONSchema(schema, { io: 'input' }).properties ?? {}) as Record<string, JsonSchema>;
}

/** Takes out the words that set one of the schema's fields, such as `station=4` or `rs232.baud=19200`. */
export function takeFields(schema: z.ZodType, words: string[]): { fields: Record<string, unknown>; rest: string[] } {
  const properties = propertiesOf(schema);
  const fields: Record<string, unknown> = {};
  const rest = words.filter((word) => {
    const [, name = '', inner, text = ''] = /^(\w+)(?:\.(\w+))?=(.*)$/s.exec(word) ?? [];
    const property = Object.hasOwn(properties, name) ? properties[name] : undefined;
    if (!property) return true;
    fields[name] = inner
      ? {
          ...(fields[name] as object | undefined),
          [inner]: valueOf(text, property.properties?.[inner] as JsonSchema | undefined),
        }
      : valueOf(text, property);
    return false;
  });
  return { fields, rest };
}

/** `list` is the field that takes the words which name none. */
export function inputFromWords(schema: z.ZodType, words: string[], list?: string): Record<string, unknown> {
  const { fields, rest } = takeFields(schema, words);
  const [stray] = rest;
  if (stray === undefined) return fields;
  if (!list) throw Invalid.field(stray.replace(/=.*/s, ''), 'is not a known argument');
  const items = propertiesOf(schema)[list]?.items as JsonSchema | undefined;
  return { ...fields, [list]: rest.map((word) => valueOf(word, items)) };
}

/** A value is not turned into a number if the schema wants a string, so that an identity of 007 keeps its zeros. */
function valueOf(text: string, schema?: JsonSchema): unknown {
  const choices = (schema?.anyOf ?? [schema]).filter((choice) => choice?.type !== 'null');
  if (choices.every((choice) => choice?.type === 'string')) return unescaped(text);
  if (/^(-?\d+(\.\d+)?|0x[\da-f]+)$/i.test(text)) return Number(text);
  return text === 'true' || (text !== 'false' && text);
}

function unescaped(text: string): string {
  return text.replace(/\\([rn\\])/g, (_, letter: string) => ({ r: '\r', n: '\n' })[letter] ?? letter);
}

/** One line for each value, under its path. */
export function linesOf(value: unknown, path = ''): string[] {
  const isPlain = (each: unknown): boolean => typeof each !== 'object' || each === null;
  if (isPlain(value) || (Array.isArray(value) && value.every(isPlain))) return [`${path} = ${JSON.stringify(value)}`];
  return Object.entries(value as object)
    .filter(([, inner]) => inner !== undefined)
    .flatMap(([key, inner]) => linesOf(inner, path ? `${path}.${key}` : key));
}
