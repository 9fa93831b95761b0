import type { Link } from '../../link';
import type { Cancel, Clock } from '../../time';
import type { AtTerminal } from './terminal';

// S12 counts fiftieths of a second.
const GUARD_UNIT_MS = 20;
const MOST_UNSHOWN_BYTES = 64 * 1024;

/** What data mode needs of its modem. */
export interface DataModem {
  clock: Clock;
  terminal: AtTerminal;
  value(name: string): number;
}

/** A connected data call: bytes pass untouched until silence, `+++` and silence again. */
export class DataMode {
  online = true;
  /** The far end's bytes wait until CONNECT has gone out, and while the modem takes commands. */
  private unshown = '';
  private showing = false;
  private lastSentAt: Date;
  private escapes = 0;
  private cancelGuard?: Cancel;

  constructor(
    private readonly modem: DataModem,
    private readonly carrier: Link,
  ) {
    this.lastSentAt = modem.clock.now();
    carrier.onData((bytes) => this.receive(bytes.toString('latin1')));
  }

  receive(bytes: string): void {
    if (this.showing) this.modem.terminal.write(bytes);
    else this.unshown = (this.unshown + bytes).slice(0, MOST_UNSHOWN_BYTES);
  }

  show(): void {
    if (!this.online) return;
    this.showing = true;
    this.modem.terminal.write(this.unshown);
    this.unshown = '';
  }

  /** The escape characters reach the far end too, as the modem cannot know yet what they are. */
  transmit(bytes: string): void {
    const { clock } = this.modem;
    const guardMs = this.modem.value('S12') * GUARD_UNIT_MS;
    const escape = String.fromCharCode(this.modem.value('S2'));
    const afterSilence = clock.since(this.lastSentAt) >= guardMs;
    const counts = (afterSilence || this.escapes > 0) && bytes === escape.repeat(bytes.length);
    this.escapes = counts ? (afterSilence ? 0 : this.escapes) + bytes.length : 0;
    this.lastSentAt = clock.now();
    this.stop();
    if (this.escapes === 3) this.cancelGuard = clock.after(guardMs, () => this.escape());
    void this.carrier.write(Buffer.from(bytes, 'latin1')).catch(() => undefined);
  }

  stop(): void {
    this.cancelGuard?.();
  }

  private escape(): void {
    this.online = this.showing = false;
    this.escapes = 0;
    this.modem.terminal.announceFirst('OK');
  }
}
