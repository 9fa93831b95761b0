import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';

// Under root, Postgres runs as `nobody`, who may not be able to enter root's own temporary folder.
const ON_DISK = process.getuid?.() === 0 ? '/tmp' : tmpdir();
const IN_MEMORY = '/dev/shm';

export function scratchFolder(parent = ON_DISK) {
  const path = mkdtempSync(join(parent, 'sitewire-test-'));
  chmodSync(path, 0o755);
  return { path, remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 10 }) };
}

/** For a Postgres, which makes and deletes many files: in memory, if there is room and programs may run from there. */
export function fastScratchFolder() {
  const mounts = existsSync('/proc/mounts') ? readFileSync('/proc/mounts', 'utf8').split('\n') : [];
  const mount = mounts.findLast((line) => line.includes(` ${IN_MEMORY} `));
  if (!mount || mount.includes('noexec')) return scratchFolder();
  const { bavail, bsize } = statfsSync(IN_MEMORY);
  return scratchFolder(bavail * bsize > 2e9 ? IN_MEMORY : ON_DISK);
}

export async function query<Row>(url: string, sql: string, parameters: unknown[] = []): Promise<Row[]> {
  const client = new Client({ connectionString: url });
  // A lost connection fails the query too.
  client.on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query(sql, parameters)).rows;
  } finally {
    await client.end();
  }
}

/** Empty, or a copy of the database that is named as `template`. */
export async function scratchDatabase(template = 'template0') {
  const serverUrl = process.env.TEST_POSTGRES_URL!;
  const name = `sitewire_test_${randomBytes(6).toString('hex')}`;
  await query(serverUrl, `CREATE DATABASE ${name} TEMPLATE ${template} ENCODING 'UTF8' STRATEGY FILE_COPY`);
  const url = new URL(serverUrl);
  url.pathname = `/${name}`;
  return {
    name,
    url: url.toString(),
    /** Cuts every connection and refuses new ones, until the returned function is called. */
    async goAway() {
      await query(serverUrl, `ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
      await query(serverUrl, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [name]);
      return () => query(serverUrl, `ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
    },
    /** As a provider does it at a full disk. Connections that are open when it is lifted stay read-only. */
    async turnReadOnly() {
      await query(serverUrl, `ALTER DATABASE ${name} SET default_transaction_read_only = on`);
      await query(serverUrl, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [name]);
      return () => query(serverUrl, `ALTER DATABASE ${name} RESET default_transaction_read_only`);
    },
    remove: () => query(serverUrl, `DROP DATABASE ${name} WITH (FORCE)`),
  };
}

/** Has every table already. Copying it is much quicker than running the migrations. */
export function migratedDatabase() {
  return scratchDatabase(process.env.TEST_POSTGRES_TEMPLATE);
}
