import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Listeners } from '../../../libs/exchange';
import type { Link } from '../../../libs/link';
import { type Cancel, type Clock, MINUTE } from '../../../libs/time';

/** A client that has stopped reading is dropped, rather than let the site's bytes pile up. */
const MOST_UNREAD_BYTES = 1 << 20;

/** A TCP port that carries bytes untouched between one client at a time and a link. */
export class Bridge {
  readonly clients = new Listeners<string>();
  client: string | null = null;
  bytesToSite = 0;
  bytesFromSite = 0;
  private readonly server = createServer({ noDelay: true, keepAlive: true }, (socket) => this.accept(socket));
  private readonly ending = new AbortController();
  private socket?: Socket;
  private link?: Link;
  /** When the client last sent. The site's bytes do not count, or noise would keep a paid call up. */
  private activeAt: Date;

  constructor(private readonly clock: Clock) {
    this.activeAt = clock.steady.now();
  }

  /** Gives the port. */
  async listen(host: string, port: number): Promise<number> {
    await once(this.server.listen(port, host), 'listening');
    this.server.on('error', (error) => this.close(error.message));
    return (this.server.address() as AddressInfo).port;
  }

  /** Carries bytes until the bridge is closed, and resolves with the reason. */
  async carry(link: Link, { endsAt, idleMs }: { endsAt: Date; idleMs?: number }): Promise<string> {
    const { signal } = this.ending;
    this.link = link;
    this.activeAt = this.clock.steady.now();
    const cancels: Cancel[] = [
      link.onData((bytes) => this.toClient(bytes)),
      link.onClose((cause) => this.close(cause?.message ?? 'The line was closed.')),
      this.clock.after(-this.clock.since(endsAt), () => this.close('Its time was up.')),
    ];
    while (!signal.aborted) {
      const left = (idleMs ?? Infinity) - this.clock.steady.since(this.activeAt);
      if (left > 0) await this.clock.sleep(Math.min(left, 60 * MINUTE), signal);
      else this.close(`It was idle for ${Math.round((idleMs ?? 0) / MINUTE)} min.`);
    }
    for (const cancel of cancels) cancel();
    return String(signal.reason);
  }

  close(reason: string): void {
    this.ending.abort(reason);
    this.server.close();
    this.socket?.destroy();
  }

  private accept(socket: Socket): void {
    const { link } = this;
    socket.on('error', () => undefined);
    if (this.socket || !link) return void socket.destroy();
    this.socket = socket;
    this.client = `${String(socket.remoteAddress)}:${String(socket.remotePort)}`;
    this.clients.emit(this.client);
    socket.on('data', (bytes) => {
      this.activeAt = this.clock.steady.now();
      this.bytesToSite += bytes.length;
      socket.pause();
      link.write(bytes).then(
        () => socket.resume(),
        () => socket.destroy(),
      );
    });
    socket.on('close', () => {
      this.socket = undefined;
      this.client = null;
    });
  }

  private toClient(bytes: Buffer): void {
    if (!this.socket) return;
    this.bytesFromSite += bytes.length;
    this.socket.write(bytes);
    if (this.socket.writableLength > MOST_UNREAD_BYTES) this.socket.destroy();
  }
}
