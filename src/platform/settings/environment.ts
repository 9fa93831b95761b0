import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import type { z } from 'zod';
import { maskPasswordsOf } from '../../../libs/passwords';
import { messageOf, propertyOf, SetupError } from '../errors';

type Variables = Record<string, string | undefined>;

/** Where settings come from. A feature reads its own in a constructor, so a wrong one stops the start. */
export class Environment {
  // A true private, so that no logger or debugger dump can print the passwords in it.
  readonly #variables: Variables;

  constructor(variables: Variables) {
    this.#variables = variables;
  }

  /** The variables of a `.env` file and of the process. The process's win. */
  static load(file = '.env'): Environment {
    return new Environment({ ...readEnvFile(file), ...process.env });
  }

  /** An empty value counts as unset, since Compose and systemd files produce those. */
  read<Value>(name: string, schema: z.ZodType<Value>): Value {
    const value = this.#variables[name]?.trim() || undefined;
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    const message = result.error.issues[0]?.message ?? 'not valid';
    // A schema's message should not quote the value. This is for one that does.
    const quotesValue = value !== undefined && [value, JSON.stringify(value)].some((form) => message.includes(form));
    throw new SetupError(`Setting ${name}: ${quotesValue ? maskPasswordsOf([value], message) : message}`);
  }
}

function readEnvFile(file: string): Variables {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    if (propertyOf(error, 'code') === 'ENOENT') return {};
    throw new SetupError(`Cannot read ${file}: ${messageOf(error)}`);
  }
  // Windows editors and PowerShell save UTF-16, or UTF-8 with a byte-order mark; iconv drops the mark.
  const text = iconv.decode(bytes, bytes.includes(0) ? 'utf-16' : 'utf-8');
  const lines = text.split(/\r\n|\r|\n/).map((line) => line.trim());
  return Object.fromEntries(lines.flatMap((line, index) => readLine(line, `${file}, line ${index + 1}`)));
}

/** Node's own reader cuts a value at any #, which would silently shorten a password, and skips what it cannot read. */
function readLine(line: string, where: string): [name: string, value: string][] {
  if (line === '' || line.startsWith('#')) return [];
  if (line.includes('\ufffd')) throw new SetupError(`${where}: not UTF-8. Save the file as UTF-8.`);
  const [, name, rest] = /^(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/.exec(line) ?? [];
  if (name === undefined || rest === undefined)
    throw new SetupError(`${where}: expected NAME=value, or # before a comment.`);
  const quoted = /^\s*(["'])(.*?)\1\s*(?:#.*)?$/.exec(rest);
  return [[name, quoted?.[2] ?? rest.replace(/\s#.*/, '')]];
}
