import { join } from 'node:path';
import { Logger } from '@nestjs/common';
import { connect } from '../../src/platform/database/data-source';
import { EmbeddedPostgres } from '../../src/platform/database/embedded/embedded-postgres';
import { migrate } from '../../src/platform/database/migrate';
import { fastScratchFolder, query, scratchDatabase } from '../world/scratch';

declare global {
  var testCleanUps: (() => unknown)[];
}

const SETTINGS = {
  // These two protect against a power cut, which this database need not survive.
  fsync: 'off',
  full_page_writes: 'off',
  // Every worker runs one or more servers, each with a pool of its own.
  max_connections: 300,
};

/** Tests make their own databases: in the Postgres of DATABASE_URL if that is set, and otherwise in an embedded one. */
export default async function startPostgres() {
  Logger.overrideLogger(false);
  const folder = fastScratchFolder();
  globalThis.testCleanUps = [folder.remove];
  process.env.TEST_CODE_CACHE = join(folder.path, 'code-cache');
  process.env.TEST_POSTGRES_URL = process.env.DATABASE_URL || (await startEmbedded(folder.path));
  const template = await scratchDatabase();
  globalThis.testCleanUps.unshift(template.remove);
  const dataSource = await connect(template.url);
  await migrate(dataSource).finally(() => dataSource.destroy());
  process.env.TEST_POSTGRES_TEMPLATE = template.name;
}

async function startEmbedded(folder: string) {
  const first = new EmbeddedPostgres(folder);
  await first.start();
  for (const [name, value] of Object.entries(SETTINGS)) await query(first.url, `ALTER SYSTEM SET ${name} = ${value}`);
  await first.stop();
  // Postgres reads the number of connections only when it starts.
  const postgres = new EmbeddedPostgres(folder);
  await postgres.start();
  globalThis.testCleanUps.unshift(() => postgres.stop());
  return postgres.url;
}
