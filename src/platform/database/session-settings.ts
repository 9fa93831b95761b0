/** What Sitewire relies on, and a server, a database, a role, PGOPTIONS or the address could have set otherwise. */
const SETTINGS = {
  // First, so that they do not cut the rest short. A migration, a backup or a job takes as long as it takes.
  statement_timeout: '0',
  lock_timeout: '0',
  idle_in_transaction_session_timeout: '0',
  // The driver reads values only in these forms.
  client_encoding: 'UTF8',
  DateStyle: 'ISO, MDY',
  IntervalStyle: 'postgres',
  bytea_output: 'hex',
  extra_float_digits: '3',
  // These change what a statement means.
  TimeZone: 'UTC',
  standard_conforming_strings: 'on',
  array_nulls: 'on',
  transform_null_equals: 'off',
  quote_all_identifiers: 'off',
  gin_fuzzy_search_limit: '0',
  // A transaction that has waited for a lock must see what the lock's holder wrote.
  default_transaction_isolation: 'read committed',
  // A refused statement must not end the connection.
  exit_on_error: 'off',
  // With these, Postgres frees the locks of a server that lost power or its network within about 10 s.
  tcp_keepalives_idle: '4',
  tcp_keepalives_interval: '2',
  tcp_keepalives_count: '3',
  tcp_user_timeout: '10000',
  // Compiling a query, or starting workers for it, takes longer than any of ours runs.
  jit: 'off',
  max_parallel_workers_per_gather: '0',
};

function setupFor(scope: 'SESSION' | 'LOCAL'): string {
  const isLocal = scope === 'LOCAL';
  return [
    ...Object.entries(SETTINGS).map(([name, value]) => `SET ${scope} ${name} = '${value}'`),
    // Only Postgres 17 and later has the first. `Session` sets the second for itself, and that must stay.
    `SELECT set_config(name, '0', ${isLocal}) FROM pg_settings
     WHERE name IN ('transaction_timeout', 'idle_session_timeout') AND source <> 'session'`,
    // A message is deleted from the modem after its commit, so the commit must be on disk. Every value but `off` ensures that.
    `SELECT set_config('synchronous_commit',
       coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), ${isLocal})`,
  ].join('; ');
}

/** Starts a list of statements that must run whatever the defaults are. A standby refuses a serializable SELECT. */
export const WHATEVER_THE_DEFAULTS = 'SET LOCAL statement_timeout = 0; SET TRANSACTION ISOLATION LEVEL READ COMMITTED';

/** For each new connection. It leaves `default_transaction_read_only` and `search_path` as the owner chose them. */
export const SESSION_SETUP = `${WHATEVER_THE_DEFAULTS}; ${setupFor('SESSION')}`;

/** The same for work that is one transaction. It leaves nothing behind on a connection that a pooler shares out. */
export const TRANSACTION_SETUP = setupFor('LOCAL');
