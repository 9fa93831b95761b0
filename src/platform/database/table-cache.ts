import { Wakeable } from '../wakeable';
import type { Coordination } from './coordination';
import type { Database } from './database';

/**
 * Keeps what was read from a small table, and reads it again whenever any server changes that table. The table must
 * have been given to `announce_changes` in a migration.
 */
export class TableCache<Value> {
  private cached?: { value: Value };
  private changes = 0;
  private readonly loader: Wakeable;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    table: string,
    private readonly read: () => Promise<Value>,
  ) {
    // If reading fails, the cache stays empty. Callers then read the table themselves, and report the error.
    this.loader = new Wakeable(
      () => database.detached(() => this.get()).then(() => undefined),
      () => undefined,
    );
    coordination.on(table, () => this.reload());
  }

  async get(): Promise<Value> {
    if (this.current) return this.current.value;
    const changes = this.changes;
    const value = await this.read();
    if (changes === this.changes) this.cached = { value };
    return value;
  }

  /** Answers without waiting. It says no only if the value is known and fails the test. */
  mayMatch(test: (value: Value) => boolean): boolean {
    if (this.current) return test(this.current.value);
    if (this.coordination.isConnected) this.loader.wake();
    return true;
  }

  /** Call it when you change the table. The announcement comes a moment after the commit, too late for this server. */
  noteChange(): void {
    this.database.afterCommit(() => this.reload());
  }

  /** Without the connection that hears announcements, a change could pass unnoticed. */
  private get current(): { value: Value } | undefined {
    return this.coordination.isConnected ? this.cached : undefined;
  }

  private reload(): void {
    this.cached = undefined;
    this.changes++;
    this.loader.wake();
  }
}
