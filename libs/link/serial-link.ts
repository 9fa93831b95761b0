import { SerialPort } from 'serialport';
import { BaseLink } from './base-link';
import type { Link } from './link';
import { type Port, type Pump, startPump } from './port-pump';
import { explainOpenFailure } from './serial-errors';

/** 9600 8N1 unless told otherwise. */
export interface LineFormat {
  baudRate?: number;
  dataBits?: 7 | 8;
  parity?: 'none' | 'even' | 'odd';
  stopBits?: 1 | 2;
}

export async function openSerial(path: string, format: LineFormat): Promise<Link> {
  const { baudRate = 9600, dataBits = 8, parity = 'none', stopBits = 1 } = format;
  let port: Port;
  try {
    port = await SerialPort.binding.open({ path, baudRate, dataBits, parity, stopBits });
  } catch (error) {
    throw await explainOpenFailure(path, (error as Error).message);
  }
  await setLines(port, true);
  return new SerialLink(path, port);
}

/**
 * On Linux each call also sets or clears the port's low-latency flag, without which an FTDI adapter holds every reply
 * back for 16 ms. A port that has no such flag says so after it has set the lines.
 */
function setLines(port: Port, dtr: boolean): Promise<boolean> {
  const flags = { dtr, rts: true, lowLatency: true };
  return port.set(flags).then(
    () => true,
    (error: unknown) => String(error).includes('low latency'),
  );
}

class SerialLink extends BaseLink {
  private readonly pump: Pump;
  private lastWrite: Promise<unknown> = Promise.resolve();
  private closing?: Promise<void>;

  constructor(
    path: string,
    private readonly port: Port,
  ) {
    super(path);
    this.pump = startPump(port, { data: (bytes) => this.received(bytes), lost: (reason) => this.lose(reason) });
  }

  override setDtr = (high: boolean): Promise<boolean> => setLines(this.port, high);

  protected transmit(bytes: Uint8Array): Promise<void> {
    const copy = Buffer.from(bytes);
    const written = this.lastWrite.then(() => this.pump.write(copy));
    this.lastWrite = written.catch((error: unknown) => this.lose(String(error)));
    return written;
  }

  close(): Promise<void> {
    this.ended();
    // Closing an unplugged device can fail. That needs no handling.
    this.closing ??= this.port.close().catch(() => undefined);
    return this.closing;
  }

  private lose(reason: string): void {
    // Deferred, because the port must not be closed inside the poller's callback, or inside `close`, which cancels it.
    queueMicrotask(() => {
      this.ended(new Error(`${this.name} was disconnected: ${reason}`));
      void this.close();
    });
  }
}
