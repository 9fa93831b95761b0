import { Client } from 'pg';
import { connectionOptions } from './connection-options';

const HEARTBEAT_MS = 2500;
const ANSWER_MS = 5000;
const RECONNECT_MS = 500;

interface SessionEvents {
  opened(client: Client): Promise<void>;
  /** Must run a statement, which is the sign of life. */
  beat(client: Client): Promise<void>;
  lost(cause: unknown): void;
}

/**
 * A connection of its own, for what Postgres ties to one: LISTEN and advisory locks. It notices within 7.5 s that
 * it is cut off, before Postgres gives its locks away at 10 s. These are real seconds, whatever the clock does.
 */
export class Session {
  private client?: Client;
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly url: string,
    private readonly events: SessionEvents,
  ) {}

  async open(): Promise<void> {
    const client = new Client({ ...connectionOptions(this.url), query_timeout: ANSWER_MS });
    this.client = client;
    client.on('error', (error) => this.drop(client, error));
    try {
      await client.connect();
      await client.query("SET idle_session_timeout = '10s'");
      await this.events.opened(client);
      this.beat(client);
    } catch (error) {
      this.drop(client, error);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.client?.end();
  }

  private beat(client: Client): void {
    if (this.closed || client !== this.client) return;
    this.timer = setTimeout(() => {
      this.events.beat(client).then(
        () => this.beat(client),
        (error: unknown) => this.drop(client, error),
      );
    }, HEARTBEAT_MS);
  }

  private drop(client: Client, cause: unknown): void {
    if (this.closed || client !== this.client) return;
    this.client = undefined;
    clearTimeout(this.timer);
    client.connection.stream.destroy();
    this.events.lost(cause);
    this.timer = setTimeout(() => void this.open(), RECONNECT_MS);
  }
}
