import { Client, type ClientConfig } from 'pg';
import { forDriver } from './database-url';

const TIME_OUT_MS = 10_000;

export function connectionOptions(url: string): ClientConfig {
  return {
    connectionString: forDriver(url),
    application_name: 'sitewire',
    connectionTimeoutMillis: TIME_OUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 5000,
  };
}

/** A connection for the checks at the start, which must not wait for ever in a pooler's queue. */
export async function withProbe<Result>(url: string, work: (client: Client) => Promise<Result>): Promise<Result> {
  const client = new Client({ ...connectionOptions(url), query_timeout: TIME_OUT_MS });
  // A lost connection fails the query too.
  client.on('error', () => undefined);
  try {
    await client.connect();
    return await work(client);
  } finally {
    await client.end();
  }
}

/** The first row that the last of several statements gives. */
export async function lastAnswer<Row extends object>(client: Client, statements: string): Promise<Row | undefined> {
  return [await client.query<Row>(statements)].flat().at(-1)?.rows[0];
}
