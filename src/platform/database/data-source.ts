import { type Client, TypeOverrides, types } from 'pg';
import { DataSource, DefaultNamingStrategy, getMetadataArgsStorage } from 'typeorm';
import { connectionOptions } from './connection-options';
import type { Connections } from './connections';
import { loadMigrations } from './migrate';
import { keepPlans } from './prepared-statements';
import { SESSION_SETUP } from './session-settings';
import { snakeCase } from './sql';

const INT8_ARRAY = 1016;

class SnakeCaseColumns extends DefaultNamingStrategy {
  override columnName(property: string, chosenName: string | undefined): string {
    return chosenName ?? snakeCase(property);
  }
}

/**
 * Connects with every entity that has been imported, so that no list of them has to be kept. Give `connections` only
 * if a `Coordination` will run. Without its heartbeat, other servers would end these connections as frozen.
 */
export function connect(url: string, connections?: Connections): Promise<DataSource> {
  // Ids and counts are bigint in Postgres and stay far below 2^53.
  const numbers = new TypeOverrides();
  numbers.setTypeParser(types.builtins.INT8, Number);
  numbers.setTypeParser(INT8_ARRAY, (text) => text.match(/\d+/g)?.map(Number) ?? []);
  return new DataSource({
    type: 'postgres',
    entities: getMetadataArgsStorage().tables.map((table) => table.target),
    migrations: loadMigrations(),
    namingStrategy: new SnakeCaseColumns(),
    installExtensions: false,
    // A lost connection is reported by the next query that needs it.
    poolErrorHandler: () => undefined,
    extra: {
      ...connectionOptions(url),
      types: numbers,
      // Statements that are started together are sent together. See `Database.together`.
      pipeline: true,
      max: 20,
      // A warm connection saves the first message after a quiet night the cost of a new one.
      min: 4,
      idleTimeoutMillis: 60_000,
      onConnect: async (client: Client) => {
        await (connections?.adopt(client) ?? client.query(SESSION_SETUP));
        keepPlans(client);
      },
    },
  }).initialize();
}
