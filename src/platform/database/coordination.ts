import { Injectable, Logger, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { Client } from 'pg';
import type { Cancel } from '../../../libs/time';
import { messageOf } from '../errors';
import { Connections } from './connections';
import { endBackends, heldLeases, notify, releaseLease, takeLease } from './coordination.queries';
import { Database } from './database';
import { Session } from './session';
import type { Sql } from './sql';

/** The sole right to something, such as a modem, among all servers on the database. */
export interface Lease {
  release(): Promise<void>;
}

interface Listener {
  subject?: string;
  hear(subject: string): void;
}

/** Lets servers hear of each other's changes, and decides which of them owns something that only one may use. */
@Injectable()
export class Coordination implements OnModuleInit, OnApplicationShutdown {
  private readonly logger = new Logger('Database');
  private readonly listeners = new Set<Listener>();
  private readonly leases = new Map<string, { granted: boolean; onLost: () => void }>();
  private readonly session: Session;
  private client?: Client;
  private queries: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly connections: Connections,
  ) {
    this.session = new Session(database.url, {
      opened: (client) => this.opened(client),
      beat: (client) => this.endAbandonedConnections(client),
      lost: (cause) => this.lost(cause),
    });
  }

  get isConnected(): boolean {
    return this.client !== undefined;
  }

  onModuleInit(): Promise<void> {
    return this.session.open();
  }

  onApplicationShutdown(): Promise<void> {
    return this.session.close();
  }

  /**
   * Calls back when a subject was announced on any server: a table's name, for tables given to `announce_changes`
   * in a migration. Also after a lost connection, when announcements may have been missed.
   */
  on(subject: string, hear: () => void): Cancel {
    return this.listen({ subject, hear });
  }

  /** Hears every subject, and `*` when some may have been missed. */
  onAny(hear: (subject: string) => void): Cancel {
    return this.listen({ hear });
  }

  /** Takes effect when the transaction that is under way commits. */
  async announce(subject: string): Promise<void> {
    await this.database.run(notify(subject));
  }

  /** Undefined if it is held already. `onLost` means that another server may soon take it: let go at once. */
  async tryLease(name: string, onLost: () => void): Promise<Lease | undefined> {
    const client = this.client;
    if (!client || this.leases.has(name)) return undefined;
    const claim = { granted: false, onLost };
    this.leases.set(name, claim);
    const taken = await this.changeLease(client, takeLease(name));
    if (client !== this.client) return undefined;
    if (!taken) {
      this.leases.delete(name);
      return undefined;
    }
    claim.granted = true;
    return {
      release: async () => {
        if (client !== this.client || !this.leases.delete(name)) return;
        await this.changeLease(client, releaseLease(name));
      },
    };
  }

  held(): string[] {
    return [...this.leases].filter(([, claim]) => claim.granted).map(([name]) => name);
  }

  holds(name: string): boolean {
    return this.leases.get(name)?.granted ?? false;
  }

  /** Those of these leases that some server holds now. */
  async heldAnywhere(names: string[]): Promise<Set<string>> {
    const held = await this.database.all(heldLeases(names));
    return new Set(held.map(({ name }) => name));
  }

  /** Returns whether the statement gave a row. */
  private changeLease(client: Client, statement: Sql): Promise<boolean> {
    return this.runOnSession(client, statement).catch((error: unknown) => {
      // It is now unknown whether the lock is held. A new connection surely holds none.
      client.emit('error', error);
      return false;
    });
  }

  private async runOnSession(client: Client, statement: Sql): Promise<boolean> {
    const parameters: unknown[] = [];
    const { rows } = await this.inTurn(() => client.query(statement.render(parameters), parameters));
    return rows.length > 0;
  }

  private inTurn<Result>(query: () => Promise<Result>): Promise<Result> {
    const answer = this.queries.then(query);
    this.queries = answer.catch(() => undefined);
    return answer;
  }

  /** A frozen server's kernel keeps its connections open, and with them its jobs and the rows that it had locked. */
  private async endAbandonedConnections(client: Client): Promise<void> {
    const abandoned = await this.inTurn(() => this.connections.findAbandoned(client));
    if (abandoned.length === 0) return;
    this.logger.warn(`Another server has fallen silent; ending ${abandoned.length} of its connections`);
    await this.runOnSession(client, endBackends(abandoned)).catch((error: unknown) => this.logger.warn(error));
    // Postgres takes a moment to free their locks. Then every listener looks for the work that they held.
    setTimeout(() => client === this.client && this.tell('*'), 200).unref();
  }

  private listen(listener: Listener): Cancel {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private tell(subject: string): void {
    for (const listener of [...this.listeners]) {
      if (subject === '*' || (listener.subject ?? subject) === subject) listener.hear(subject);
    }
  }

  private async opened(client: Client): Promise<void> {
    client.on('notification', ({ payload }) => this.tell(payload ?? '*'));
    await client.query(`${this.connections.sessionSetup}; LISTEN sitewire`);
    this.client = client;
    this.tell('*');
  }

  private lost(cause: unknown): void {
    if (this.client) this.logger.warn(`The connection is lost; messages wait in the modems (${messageOf(cause)})`);
    // A new connection has failed too, so the connections of the pool are probably dead as well.
    else this.connections.cutAll();
    this.client = undefined;
    const losers = [...this.leases.values()];
    this.leases.clear();
    for (const { granted, onLost } of losers) if (granted) onLost();
  }
}
