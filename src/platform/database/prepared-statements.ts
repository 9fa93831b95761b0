import { randomUUID } from 'node:crypto';
import type { Client, QueryResult } from 'pg';
import { propertyOf } from '../errors';

/** Begins the text of a prepared statement. TypeORM hands nothing else to the connection. */
export const PREPARED = '/* prepared */ ';

/** A plan that is kept suits a few rows. Above these sizes, planning anew is a small share of the work. */
const MOST = { items: 20, characters: 20_000 };

// Left alone, Postgres plans most of our statements anew each time. A kept plan must use indexes even when its table is
// small, because a table can grow much faster than its statistics. Postgres plans again when it renews those.
const KEEP_PLANS = 'SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off';
const PLAN_ANEW = 'RESET plan_cache_mode; RESET enable_seqscan';

const NEEDS_NO_PLAN = /^(START TRANSACTION|COMMIT|ROLLBACK|SAVEPOINT|RELEASE)\b/;

const names = new Map<string, string>();

/**
 * Makes a connection keep the plans of its prepared statements, and of no others. The connection is in pipeline mode,
 * so a change of the settings needs no round trip of its own.
 */
export function keepPlans(client: Client): void {
  const send = client.query.bind(client);
  /** Undefined after a transaction was undone, since its settings were undone with it. */
  let settings: string | undefined = PLAN_ANEW;

  const query = async (text: string, values: unknown[] = []): Promise<QueryResult> => {
    const name = text.startsWith(PREPARED) && !values.some(isLarge) ? nameOf(text) : undefined;
    const wanted = name ? KEEP_PLANS : PLAN_ANEW;
    sendInOneWrite(client);
    if (wanted !== settings && !NEEDS_NO_PLAN.test(text)) {
      settings = wanted;
      // If it fails, so does the statement after it.
      send(wanted).catch(() => undefined);
    }
    try {
      const result = await send({ name, text, values });
      if (result.command === 'ROLLBACK') settings = undefined;
      return result;
    } catch (error) {
      settings = undefined;
      // With new names, every connection prepares its statements again.
      if (isOutdatedStatement(error)) names.clear();
      throw error;
    }
  };
  client.query = query as Client['query'];
}

/** A newer server has changed the columns that a prepared statement gives. */
export function isOutdatedStatement(error: unknown): boolean {
  return propertyOf(error, 'routine') === 'RevalidateCachedQuery';
}

/** Gathers the statements that are started together. Each write wakes Postgres, which costs more than a small statement. */
function sendInOneWrite({ connection: { stream } }: Client): void {
  if (stream.writableCorked) return;
  stream.cork();
  process.nextTick(() => stream.uncork());
}

function nameOf(text: string): string | undefined {
  if (!names.has(text)) names.set(text, randomUUID());
  return names.get(text);
}

function isLarge(value: unknown): boolean {
  return Array.isArray(value) ? value.length > MOST.items : typeof value === 'string' && value.length > MOST.characters;
}
