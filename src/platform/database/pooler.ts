import type { Client } from 'pg';
import { messageOf, UnusableDatabase } from '../errors';
import { lastAnswer, withProbe } from './connection-options';
import { WHATEVER_THE_DEFAULTS } from './session-settings';

const ROUNDS = 5;

/** LISTEN, leases and settings belong to one process of Postgres, which must stay ours alone. */
export async function refuseSharingPooler(client: Client, url: string): Promise<void> {
  if (!(await isShared(client, url))) return;
  throw new UnusableDatabase(
    'Setting DATABASE_URL: it leads to a pooler in transaction or statement mode, where two servers could take ' +
      'the same modem and none would hear of changes',
    'Connect to Postgres directly, or put the pooler into session mode (in PgBouncer: pool_mode = session).',
  );
}

/** A pooler cannot be asked for its mode. It shares if our Postgres process changes, or if another connection gets it. */
async function isShared(client: Client, url: string): Promise<boolean> {
  const ours = await backendOf(client);
  // On connecting, Postgres sends the real id of its process, and a pooler sends an invented one.
  if (ours === Reflect.get(client, 'processID')) return false;
  try {
    return await withProbe(url, async (other) => {
      for (let round = 0; round < ROUNDS; round++) {
        // The transaction holds one process, so that a pooler cannot hand it back to us by chance.
        if ((await backendOf(other, 'BEGIN;')) === ours || (await backendOf(client)) !== ours) return true;
        await other.query('ROLLBACK');
      }
      return false;
    });
  } catch (error) {
    if (/statement pooling/.test(messageOf(error))) return true;
    throw error;
  }
}

async function backendOf(client: Client, before = ''): Promise<number | undefined> {
  const statements = `${before} ${WHATEVER_THE_DEFAULTS}; SET LOCAL idle_in_transaction_session_timeout = 0;
    SELECT pg_backend_pid() AS pid`;
  return (await lastAnswer<{ pid: number }>(client, statements))?.pid;
}
