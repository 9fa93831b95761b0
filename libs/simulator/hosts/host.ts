import type { Link } from '../../link';

/** Runs a simulated device on a link. Called again with a new link after each replugging or connection. */
export type Serve = (link: Link) => unknown;

/** Where a simulated device can be reached from outside. */
export interface Host {
  /** A device path or `tcp://host:port`. It stays the same when the device is plugged in again. */
  readonly address: string;
  /** The address vanishes, and whoever has it open gets a hang-up. */
  unplug(): Promise<void>;
  plugIn(): Promise<void>;
  close(): Promise<void>;
}
