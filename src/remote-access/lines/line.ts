import { type CallOptions, Listeners } from '../../../libs/exchange';
import type { Link } from '../../../libs/link';
import type { Clock } from '../../../libs/time';
import { Conflict, Unavailable } from '../../platform/errors';
import type { Bus, DeviceData, UnaskedFrame, Visit } from '../link-protocol';
import type { LinkPlan } from '../links/link-plans';
import { describeFailure } from '../steps';
import { Connection } from './connection';
import { FrameLog } from './frame-log';
import type { LineDevice } from './line-device';
import type { Need, Opened, Transport } from './transport';

/** The line could not be opened, so nothing was sent. */
export class NotConnected extends Unavailable {}

export interface LineServices {
  clock: Clock;
  report(station: LineDevice, findings: DeviceData): void;
  keep(station: LineDevice, settings: object): Promise<void>;
}

export interface Errand extends Omit<Need, 'plan'> {
  options?: CallOptions;
}

/** One cable, gateway or telephone number, and the sites on it. It is opened when it is needed. */
export class Line {
  readonly stations = new Map<number, LineDevice>();
  readonly frames: FrameLog;
  readonly unasked = new Listeners<UnaskedFrame>();
  /** The far end has closed it. */
  readonly lost = new Listeners<Error>();
  connection?: Connection;
  isLent = false;
  /** Commands and people's requests that are under way. */
  private errands = 0;
  private opening?: Promise<Connection>;
  private giveUp = new AbortController();
  private readonly closing = new AbortController();

  constructor(
    readonly name: string,
    readonly transport: Transport,
    private readonly services: LineServices,
  ) {
    this.frames = new FrameLog(services.clock);
  }

  get closed(): AbortSignal {
    return this.closing.signal;
  }

  get isOpening(): boolean {
    return this.opening !== undefined;
  }

  /** Whether it can be closed here and opened by another server with no harm done. */
  get mayMove(): boolean {
    return !this.isLent && this.errands === 0 && !this.connection?.bus?.feedsWatchdogs;
  }

  async visit<Result>(station: LineDevice, errand: Errand, work: (visit: Visit) => Promise<Result>): Promise<Result> {
    const counts = errand.purpose === 'poll' ? 0 : 1;
    this.errands += counts;
    try {
      return await this.runVisit(station, errand, work);
    } finally {
      this.errands -= counts;
    }
  }

  /** Has the next visit connect anew, where a connection can be dead without either end being told. */
  async dropIfStale(): Promise<void> {
    const { connection, transport, services } = this;
    if (!connection || this.isLent || connection.isInUse) return;
    if (services.clock.since(connection.since) >= (transport.staleAfterMs ?? Infinity)) await connection.close();
  }

  /** Hands over the bare link. `borrow` resolves with why it has ended. */
  async lend(need: Need, borrow: (link: Link) => Promise<string>): Promise<void> {
    this.refuseIfLent();
    this.isLent = true;
    try {
      await (this.connection ?? (await this.connect(need))).lend(borrow);
    } finally {
      this.isLent = false;
    }
  }

  /** Takes a link that the far end has opened. */
  adopt(opened: Opened, plan: LinkPlan): Connection {
    const { limits } = this.transport;
    const connection: Connection = new Connection(
      opened,
      limits,
      this.services.clock,
      (link) => this.speak(link, plan),
      (cause) => {
        if (this.connection === connection) this.connection = undefined;
        if (cause) this.lost.emit(cause);
      },
    );
    this.connection = connection;
    if (this.closed.aborted) void connection.close();
    return connection;
  }

  stationsChanged(bus = this.connection?.bus): void {
    bus?.serve?.([...this.stations.values()].map(({ plan }) => plan.link.device));
  }

  /** Also gives up a call that is still being dialled. */
  async hangUp(remark: string): Promise<void> {
    if (this.opening) this.giveUp.abort();
    await this.opening?.catch(() => undefined);
    await this.connection?.close(remark);
  }

  async close({ gently }: { gently: boolean }): Promise<void> {
    this.closing.abort();
    if (gently) await this.connection?.idle();
    // A socket that is still connecting cannot be hurried, and closes itself when it is adopted.
    if (this.transport.limits || !this.opening) await this.hangUp('The link was changed, or its server stopped.');
    await this.transport.close?.();
  }

  refuseIfLent(): void {
    if (this.isLent) throw new Conflict(`A bridge is open on ${this.name}. Close it first.`);
  }

  private async runVisit<Result>(
    station: LineDevice,
    errand: Errand,
    work: (visit: Visit) => Promise<Result>,
  ): Promise<Result> {
    const { plan, memory } = station;
    if (plan.whyMute) throw new Conflict(plan.whyMute);
    this.refuseIfLent();
    const connection = this.connection ?? (await this.connect({ ...errand, plan }));
    this.refuseIfLent();
    const visit: Visit = {
      device: connection.bus?.device(plan.link.device),
      settings: plan.link.device,
      password: plan.password,
      options: errand.options ?? {},
      clock: this.services.clock,
      timeZone: plan.timeZone,
      profile: plan.profile,
      memory,
      report: (findings) => this.services.report(station, findings),
      keep: (settings) => this.services.keep(station, settings),
    };
    return connection.use(() => work(visit), { hold: errand.purpose === 'session' });
  }

  private connect(need: Need): Promise<Connection> {
    if (this.closed.aborted) throw new NotConnected(`${this.name} is being opened anew. Try again shortly.`);
    if (this.transport.msUntilAllowed?.(need.plan))
      throw new Conflict(`${need.plan.site.name} may not be dialled at this time of day.`);
    this.opening ??= this.open(need).finally(() => (this.opening = undefined));
    return this.opening;
  }

  private async open(need: Need): Promise<Connection> {
    this.giveUp = new AbortController();
    const opened = await this.transport.open(need, this.giveUp.signal).catch((error: unknown) => {
      throw new NotConnected(describeFailure(error));
    });
    return this.adopt(opened, need.plan);
  }

  private speak(link: Link, { family, link: { line, device } }: LinkPlan): Bus {
    const { timeoutMs, mostUnanswered } = this.transport.pace;
    const timing = { baud: line.baudRate, timeoutMs: line.timeoutMs ?? timeoutMs, mostUnanswered };
    const bus = family.connect(link, this.services.clock, timing, device);
    bus.client.onTraffic((traffic) => this.frames.add(traffic));
    bus.onUnasked?.((frame) => this.unasked.emit(frame));
    this.stationsChanged(bus);
    return bus;
  }
}
