import { randomBytes } from 'node:crypto';
import type { Client } from 'pg';
import { SESSION_SETUP } from './session-settings';

interface Backend {
  pid: number;
  abandoned: boolean | null;
}

// A server counts as frozen when its session has gone, or has run no statement for 10 s. Postgres's own time-outs do
// not end a session that is stuck on a full socket. A transaction younger than 5 s is left alone, since its server may
// only be reconnecting.
const BACKENDS = `
  WITH backends AS (
    SELECT pid, xact_start, substring(application_name FROM '^sitewire ([0-9a-f]{12})(?: session)?$') AS process,
      application_name LIKE 'sitewire % session' AS is_session, query_start < now() - interval '10 s' AS is_stale
    FROM pg_stat_activity WHERE datname = current_database() AND usename = session_user)
  SELECT pid, process <> $1 AND CASE WHEN is_session THEN is_stale
    ELSE xact_start < now() - interval '5 s'
      AND process NOT IN (SELECT process FROM backends WHERE is_session AND is_stale IS NOT TRUE AND process IS NOT NULL)
    END AS abandoned
  FROM backends`;

/** Finds dead connections, of this server or of another, so that they do not hold up the work. */
export class Connections {
  private readonly process = randomBytes(6).toString('hex');
  private readonly pids = new Map<Client, number | undefined>();

  get sessionSetup(): string {
    return `${SESSION_SETUP}; SET application_name = 'sitewire ${this.process} session'`;
  }

  /** For each new connection of the pool. */
  async adopt(client: Client): Promise<void> {
    this.pids.set(client, undefined);
    client.once('end', () => this.pids.delete(client));
    await client.query(SESSION_SETUP);
    const { rows } = await client.query<{ pid: number }>(
      `SELECT pg_backend_pid() AS pid, set_config('application_name', $1, false)`,
      [`sitewire ${this.process}`],
    );
    if (this.pids.has(client)) this.pids.set(client, rows[0]?.pid);
  }

  /** Closes our connections that Postgres no longer knows, and returns the backends that a frozen server has left. */
  async findAbandoned(session: Client): Promise<number[]> {
    const ours = [...this.pids];
    const { rows } = await session.query<Backend>({ name: 'backends', text: BACKENDS, values: [this.process] });
    const alive = new Set(rows.map(({ pid }) => pid));
    for (const [client, pid] of ours) if (pid !== undefined && !alive.has(pid)) cut(client);
    return rows.filter(({ abandoned }) => abandoned).map(({ pid }) => pid);
  }

  cutAll(): void {
    for (const client of this.pids.keys()) cut(client);
  }
}

/** Left alone, TCP would let its query wait for a quarter of an hour. */
function cut(client: Client): void {
  client.connection.stream.destroy();
}
