import { randomUUID } from 'node:crypto';
import type { Client, QueryConfig, QueryResult } from 'pg';
import { propertyOf } from '../errors';

/** A plan that is kept suits a few rows. Above these sizes, planning anew is a small share of the work. */
const MOST = { items: 20, characters: 20_000 };

// Postgres would choose to plan most of our statements anew each time. A kept plan must also use indexes when its
// table is small, because the table can grow much faster than its statistics. Postgres plans again when
// it renews those.
const KEEP_PLANS = 'SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off';
const PLAN_ANEW = 'RESET plan_cache_mode; RESET enable_seqscan';

const names = new Map<string, string>();

/** What to give the driver so that it prepares the statement. For a large batch, that is just the text. */
export function asPrepared(text: string, parameters: unknown[]): string | QueryConfig {
  if (parameters.some(isLarge)) return text;
  if (!names.has(text)) names.set(text, randomUUID());
  return { name: names.get(text), text };
}

function isLarge(value: unknown): boolean {
  return Array.isArray(value) ? value.length > MOST.items : typeof value === 'string' && value.length > MOST.characters;
}

/**
 * Makes a connection keep the plans of its prepared statements, and of no others. The connection is in pipeline mode,
 * so a change of the settings needs no round trip of its own.
 */
export function keepPlans(client: Client): void {
  const send = client.query.bind(client) as (...given: unknown[]) => Promise<QueryResult>;
  let settings: string | undefined = PLAN_ANEW;

  const query = async (statement: string | QueryConfig, parameters?: unknown[]): Promise<QueryResult> => {
    const isPrepared = typeof statement !== 'string';
    const wanted = isPrepared ? KEEP_PLANS : PLAN_ANEW;
    if (wanted !== settings && (isPrepared || !controlsTransaction(statement))) {
      settings = wanted;
      // If it fails, so does the statement after it.
      send(wanted).catch(() => undefined);
    }
    try {
      const result = await send(statement, parameters);
      if (result.command === 'ROLLBACK') settings = undefined;
      return result;
    } catch (error) {
      // The settings may have been undone with the transaction.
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

function controlsTransaction(text: string): boolean {
  return /^(START TRANSACTION|COMMIT|ROLLBACK|SAVEPOINT|RELEASE)\b/.test(text);
}
