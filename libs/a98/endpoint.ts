import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIP, isIPv6 } from 'node:net';
import { checkRange, Listeners, toHex } from '../exchange';
import { BaseLink, type Link } from '../link';
import type { Cancel } from '../time';
import { type Announcement, encodeAcknowledgement, parseAnnouncement } from './announcement';

export interface UdpAddress {
  host: string;
  port: number;
}

export interface Announced extends Announcement {
  from: UdpAddress;
  /** Whether the adapter was not known at this address before. */
  moved: boolean;
}

/** A datagram from no known adapter. It gets no answer. */
export interface Stranger {
  from: UdpAddress;
  /** Its first bytes, up to the length of the longest frame. */
  hex: string;
  /** Present if it is an announcement, of a serial number that is not configured. */
  serial?: number;
}

const LONGEST_FRAME = 261;

class AdapterLink extends BaseLink {
  peer?: UdpAddress;

  constructor(
    serial: number,
    private readonly socket: Socket,
    private readonly forget: () => void,
  ) {
    super(`A-98 serial ${serial} on UDP`);
  }

  deliver(datagram: Buffer): void {
    this.received(datagram);
  }

  close(cause?: Error): Promise<void> {
    this.forget();
    this.ended(cause);
    return Promise.resolve();
  }

  protected transmit(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      if (!this.peer) throw new Error('the adapter has not announced its address yet');
      this.socket.send(bytes, this.peer.port, this.peer.host, (error) => (error ? reject(error) : resolve()));
    });
  }
}

/** One UDP port for any number of adapters on GPRS. */
export class A98Endpoint {
  private readonly bySerial = new Map<number, AdapterLink>();
  private readonly byPeer = new Map<string, AdapterLink>();
  private readonly announcements = new Listeners<Announced>();
  private readonly strangers = new Listeners<Stranger>();
  private closing?: Promise<void>;

  private constructor(
    private readonly socket: Socket,
    readonly port: number,
  ) {
    socket.on('message', (datagram, { address, port }) => this.receive(datagram, { host: address, port }));
    socket.on('error', (error) => void this.shut(error));
  }

  /** Port 0 takes a free one. */
  static async listen({ host, port }: UdpAddress): Promise<A98Endpoint> {
    checkRange('The UDP port', port, 0, 0xffff);
    const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
    const listening = once(socket, 'listening');
    socket.bind(port, host);
    await listening.catch((error: unknown) => {
      socket.close();
      throw error;
    });
    return new A98Endpoint(socket, socket.address().port);
  }

  /**
   * Accepts this serial number until the link is closed. The link follows the adapter when its IP address changes. With
   * `lastSeen`, it can be reached after a restart without waiting for its next announcement.
   */
  adapter(serial: number, lastSeen?: UdpAddress): Link {
    checkRange("An adapter's serial number", serial, 0, 0xffff);
    if (this.closing) throw new Error(`UDP port ${this.port} is closed`);
    if (this.bySerial.has(serial)) throw new RangeError(`The serial number ${serial} is in use already`);
    if (lastSeen && !isIP(lastSeen.host)) throw new RangeError(`"${lastSeen.host}" is not an IP address`);
    const link: AdapterLink = new AdapterLink(serial, this.socket, () => {
      this.unplace(link);
      if (this.bySerial.get(serial) === link) this.bySerial.delete(serial);
    });
    this.bySerial.set(serial, link);
    if (lastSeen && !this.byPeer.has(keyOf(lastSeen))) this.place(link, lastSeen);
    return link;
  }

  onAnnouncement(listener: (announced: Announced) => void): Cancel {
    return this.announcements.add(listener);
  }

  onStranger(listener: (stranger: Stranger) => void): Cancel {
    return this.strangers.add(listener);
  }

  close(): Promise<void> {
    return this.shut();
  }

  private shut(cause?: Error): Promise<void> {
    this.closing ??= new Promise((resolve) => this.socket.close(resolve));
    for (const link of [...this.bySerial.values()]) void link.close(cause);
    return this.closing;
  }

  private receive(datagram: Buffer, from: UdpAddress): void {
    const announcement = parseAnnouncement(datagram);
    const occupant = this.byPeer.get(keyOf(from));
    const link = announcement ? this.bySerial.get(announcement.serial) : occupant;
    // The network has given the address to another adapter, which must not get this one's commands.
    if (occupant && occupant !== link) this.unplace(occupant);

    if (!link) {
      this.strangers.emit({ from, hex: toHex(datagram.subarray(0, LONGEST_FRAME)), serial: announcement?.serial });
    } else if (announcement) {
      this.place(link, from);
      // If this is lost, the adapter announces itself again in 4 s.
      link.write(encodeAcknowledgement(announcement.address)).catch(() => undefined);
      this.announcements.emit({ ...announcement, from, moved: occupant !== link });
    } else {
      link.deliver(datagram);
    }
  }

  private place(link: AdapterLink, peer: UdpAddress): void {
    this.unplace(link);
    link.peer = peer;
    this.byPeer.set(keyOf(peer), link);
  }

  private unplace(link: AdapterLink): void {
    if (link.peer) this.byPeer.delete(keyOf(link.peer));
    link.peer = undefined;
  }
}

function keyOf({ host, port }: UdpAddress): string {
  return `${host} ${port}`;
}
