import { setTimeout as realSleep } from 'node:timers/promises';
import { decodePdu, encodeSubmit } from '../../libs/gsm';
import { type IncomingCall, Modem, type ModemDependencies, type ModemSettings } from '../../libs/modem';
import {
  type Fault,
  hostOnPty,
  hostOnTcp,
  type ModemOptions,
  Network,
  Phone,
  type PtyHost,
  SimulatedModem,
} from '../../libs/simulator';
import { MovableClock, SECOND } from '../../libs/time';

export const OWN_NUMBER = '+447700900001';
export const SITE = '+447700900123';
const PATIENCE_MS = 50 * SECOND;

interface BenchOptions {
  device?: Partial<ModemOptions>;
  settings?: Partial<ModemSettings>;
  faults?: Fault[];
  over?: 'pty' | 'tcp';
  open?: ModemDependencies['open'];
  /** Shortens the real time that each of many time-outs takes. */
  patienceMs?: number;
}

const benches: ModemBench[] = [];

afterEach(async () => {
  for (const bench of benches.splice(0)) await bench.close();
});

/** The driver on a simulated modem behind a real pty or socket, with a store that stands in for the server. */
export class ModemBench {
  readonly clock: MovableClock;
  readonly network: Network;
  readonly site: Phone;
  readonly device: SimulatedModem;
  readonly stored: string[] = [];
  readonly deleted: string[] = [];
  readonly calls: IncomingCall[] = [];
  readonly states: string[] = [];
  /** Runs before each commit, to delay it or make it fail. */
  beforeCommit: (pdus: string[]) => unknown = () => undefined;
  pinOnRecord = false;
  claimPin = async () => !this.pinOnRecord && (this.pinOnRecord = true);
  host!: PtyHost;
  modem!: Modem;

  private constructor(private readonly options: BenchOptions) {
    this.clock = new MovableClock(new Date(), options.patienceMs);
    this.network = new Network(this.clock);
    this.site = new Phone(this.network, SITE);
    this.device = new SimulatedModem(this.network, { number: OWN_NUMBER, ...options.device });
    for (const fault of options.faults ?? []) this.device.play(fault);
  }

  /** With the driver not yet started. */
  static async create(options: BenchOptions = {}) {
    const bench = new ModemBench(options);
    bench.host = (await (options.over === 'tcp' ? hostOnTcp : hostOnPty)(bench.device.serve)) as PtyHost;
    benches.push(bench);
    return bench;
  }

  static async ready(options: BenchOptions = {}) {
    const bench = await ModemBench.create(options);
    await bench.start();
    await bench.reaches('ready');
    return bench;
  }

  /** Starts a new driver, as a restarted server does. */
  async start(settings: Partial<ModemSettings> = {}) {
    await this.modem?.stop();
    this.modem = new Modem(
      { address: this.host.address, ...this.options.settings, ...settings },
      {
        clock: this.clock,
        open: this.options.open,
        store: async (pdus) => {
          await this.beforeCommit(pdus);
          this.stored.push(...pdus);
        },
        deleted: (pdus) => void this.deleted.push(...pdus),
        pinAttempts: { claim: () => this.claimPin(), clear: async () => void (this.pinOnRecord = false) },
      },
    );
    this.modem.on('call', (call) => this.calls.push(call));
    this.modem.on('status', ({ state }) => this.states.at(-1) !== state && this.states.push(state));
    this.modem.start();
  }

  get deliveries() {
    return this.stored.map(decodePdu).filter((pdu) => pdu.type === 'deliver');
  }

  get texts() {
    return this.deliveries.map(({ text }) => text);
  }

  get reports() {
    return this.stored.map(decodePdu).filter((pdu) => pdu.type === 'status-report');
  }

  commands(pattern: RegExp) {
    return this.device.commands.filter((command) => pattern.test(command));
  }

  /** Waits for a condition; with `stepMs`, moves the clock on in such steps meanwhile. */
  async until(condition: () => unknown, stepMs = 0) {
    const giveUpAt = Date.now() + PATIENCE_MS;
    while (!condition()) {
      if (Date.now() > giveUpAt) {
        const trace = this.modem.trace().map(({ direction, text }) => `${direction} ${text}`);
        throw new Error(`Never true: ${String(condition)}\n${this.modem.status.state}\n${trace.slice(-40).join('\n')}`);
      }
      await realSleep(5);
      if (stepMs > 0 && !condition()) await this.clock.advance(stepMs);
    }
  }

  reaches(state: string, stepMs = 0) {
    return this.until(() => this.modem.status.state === state, stepMs);
  }

  /** Moves the clock on until the work settles. */
  async hurry<T>(work: Promise<T>, stepMs = SECOND) {
    let settled = false;
    void Promise.allSettled([work]).then(() => (settled = true));
    await this.until(() => settled, stepMs);
    return work;
  }

  /** Lets the driver go through this many rounds of its timed checks. */
  async checks(rounds: number) {
    const count = () => this.commands(/^AT(\+CMEE\?|S0\?)/).length;
    const wanted = count() + rounds;
    await this.until(() => count() >= wanted, 10 * SECOND);
  }

  /** Waits until the driver has nothing more to ask, without moving the clock. */
  async idle() {
    for (let seen = -1; seen !== this.device.commands.length;) {
      seen = this.device.commands.length;
      await realSleep(60);
    }
  }

  drained(count: number, stepMs = 0) {
    return this.until(() => this.deleted.length >= count && this.device.storage.messages.length === 0, stepMs);
  }

  /** The site sends these texts, and each ends up stored exactly once. */
  async receives(texts: string[], stepMs = 0) {
    const [before, deleted] = [this.texts.length, this.deleted.length];
    for (const text of texts) this.site.send(OWN_NUMBER, text);
    await this.until(() => this.texts.length >= before + texts.length, stepMs);
    await this.drained(deleted + texts.length, stepMs);
    expect(this.texts.slice(before).sort()).toEqual([...texts].sort());
  }

  send(
    text: string,
    { to = SITE, statusReport = false, beforeSend = undefined as (() => Promise<void>) | undefined } = {},
  ) {
    return this.modem.send(encodeSubmit({ to, text, statusReport })[0]!.hex, { beforeSend });
  }

  /** A message each way. */
  async works(stepMs = 0) {
    await this.receives(['PUMP 1 FAULT'], stepMs);
    const before = this.network.texts.length;
    await this.send('PUMP ON');
    expect(this.network.texts.slice(before)).toEqual([{ from: OWN_NUMBER, to: SITE, text: 'PUMP ON' }]);
  }

  async close() {
    await this.host.close();
    await this.modem?.stop();
    this.device.close();
    this.network.close();
  }
}

export const numbered = (count: number) => Array.from({ length: count }, (_, n) => `LEVEL ${n}`);
