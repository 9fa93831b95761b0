import { type Clock, SECOND, withDeadline } from '../time';
import { parseAddress, unreachable } from './address';
import type { Link } from './link';
import { LinkError } from './link-error';
import { type LineFormat, openSerial } from './serial-link';
import { openTcp } from './socket-link';
import { openUdp } from './udp-link';

/** The line format applies to serial ports only. */
export interface LinkOptions extends LineFormat {
  clock: Clock;
  /** For every kind of link, 10 s by default. */
  connectTimeoutMs?: number;
}

/** Opens a device path, `tcp://host:port` or `udp://host:port`; rejects with a `LinkError`. */
export async function openLink(address: string, options: LinkOptions): Promise<Link> {
  const parsed = parseAddress(address);
  const { clock, connectTimeoutMs: timeoutMs = 10 * SECOND } = options;
  const seconds = timeoutMs / SECOND;
  switch (parsed.kind) {
    case 'serial':
      return openedWithin(
        openSerial(parsed.path, options),
        clock,
        timeoutMs,
        () => new LinkError('failed', `${parsed.path} did not open in ${seconds} s`, 'Unplug it and plug it in again.'),
      );
    case 'tcp':
      return openTcp(parsed, clock, timeoutMs);
    case 'udp':
      return openedWithin(openUdp(parsed), clock, timeoutMs, () =>
        unreachable(parsed, `its name was not found in ${seconds} s`),
      );
  }
}

/** For an opening that cannot be cancelled. A link that opens too late is closed again. */
export function openedWithin(opening: Promise<Link>, clock: Clock, ms: number, tooLate: () => Error): Promise<Link> {
  return withDeadline(clock, ms, opening, () => {
    opening.then((link) => link.close()).catch(() => undefined);
    throw tooLate();
  });
}
