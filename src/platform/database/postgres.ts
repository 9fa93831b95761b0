import type { Client } from 'pg';
import { Refusal, UnusableDatabase } from '../errors';
import type { Settings } from '../settings/settings';
import { cannotConnect, dependsOnTls, moreUsefulError } from './connect-failure';
import { lastAnswer, withProbe } from './connection-options';
import { alternativesOf } from './database-url';
import { EmbeddedPostgres } from './embedded/embedded-postgres';
import { refuseSharingPooler } from './pooler';
import { WHATEVER_THE_DEFAULTS } from './session-settings';

const OLDEST_MAJOR = 15;

/** A Postgres that can be connected to. */
export interface Postgres {
  url: string;
  /** Stops it if this process started it. */
  release(): Promise<void>;
}

/** The doctor is a tool, but it checks the database as strictly as a server does. */
export type Purpose = 'server' | 'doctor' | 'tool';

/** A tool shares the embedded database of a running server; a second server must not. */
export async function reachPostgres(settings: Settings, purpose: Purpose): Promise<Postgres> {
  if (settings.databaseUrl) {
    return { url: await reachOwn(settings.databaseUrl, purpose), release: () => Promise.resolve() };
  }
  const embedded = new EmbeddedPostgres(settings.dataDir);
  if (purpose === 'server' || !embedded.isRunning) await embedded.start();
  return { url: embedded.url, release: () => embedded.stop() };
}

/** If `sslmode` allows a connection with or without TLS, the returned address has the mode that worked. */
async function reachOwn(given: string, purpose: Purpose): Promise<string> {
  const attempt = (url: string): Promise<string> =>
    withProbe(url, async (client) => {
      await checkServer(client);
      if (purpose !== 'tool') await refuseSharingPooler(client, url);
      return url;
    });
  const [first, second] = alternativesOf(given);
  try {
    return await attempt(first).catch((error: unknown) => {
      if (!second || !dependsOnTls(error)) throw error;
      return attempt(second).catch((again: unknown) => {
        throw moreUsefulError(error, again);
      });
    });
  } catch (error) {
    throw error instanceof Refusal ? error : cannotConnect(given, error);
  }
}

async function checkServer(client: Client): Promise<void> {
  const found = await lastAnswer<{ major: number; encoding: string }>(
    client,
    `${WHATEVER_THE_DEFAULTS};
     SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding`,
  );
  if (!found || found.major < OLDEST_MAJOR) {
    throw new UnusableDatabase(
      `Setting DATABASE_URL: Postgres ${OLDEST_MAJOR} or later is needed, and this is ${found?.major ?? 'unknown'}`,
      'Upgrade it, or leave DATABASE_URL unset to use the embedded one.',
    );
  }
  if (found.encoding !== 'UTF8') {
    throw new UnusableDatabase(
      `Setting DATABASE_URL: the database's encoding is ${found.encoding}`,
      "Create it with ENCODING 'UTF8'.",
    );
  }
}
