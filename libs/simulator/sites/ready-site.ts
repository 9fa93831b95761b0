import { type Cancel, type Clock, DAY, HOUR } from '../../time';
import type { Network } from '../network/network';
import { attachAlpha2 } from './attach-alpha2';
import { boilerHouse } from './boiler-house';
import { irrigation } from './irrigation';
import { PlantRun, type PlantTiming, type PlantScreen } from './plant-run';
import { pumpStation } from './pump-station';
import type { SiteKind } from './site-kind';

export const SITE_KINDS = { pumpStation, boilerHouse, irrigation };

export interface ReadySiteOptions extends Partial<PlantTiming> {
  kind: SiteKind;
  number: string;
  dispatcher: string;
  password?: string;
  /** The same seed, number and starting time give the same screens. */
  seed?: number;
  /** How long it has been running already. See `history`. */
  historyMs?: number;
}

/** An α2 with a plant behind it. Once started it reports, fails and recovers by itself. */
export class ReadySite {
  readonly kind: SiteKind;
  readonly controller: ReturnType<typeof attachAlpha2>;
  /** What it would have sent in `historyMs`, oldest first. The plant goes on from there. */
  readonly history: PlantScreen[];
  private readonly clock: Clock;
  private readonly run: PlantRun;
  private started = false;
  private cancel?: Cancel;
  private pendingReport?: NodeJS.Immediate;

  constructor(network: Network, options: ReadySiteOptions) {
    const { kind, number, dispatcher, password, seed = 1, historyMs = 0 } = options;
    const timing = { reportEveryMs: options.reportEveryMs ?? HOUR, failEveryMs: options.failEveryMs ?? 4 * DAY };
    if (!(timing.reportEveryMs > 0 && timing.failEveryMs > 0)) throw new RangeError('A site needs intervals above 0');
    const now = network.clock.now().getTime();
    this.kind = kind;
    this.clock = network.clock;
    this.run = new PlantRun(kind, `${seed} ${number}`, timing, now - historyMs);
    this.history = this.run.runUntil(now);
    const onSwitch = (block: string, value: boolean | number): void => this.switched(block, value);
    this.controller = attachAlpha2(network, number, { ...kind.blocks, dispatcher, password, onSwitch });
  }

  get number(): string {
    return this.controller.number;
  }

  start(): void {
    this.started = true;
    this.wait();
  }

  /** Sends its present screen now. */
  report(): void {
    this.catchUp();
    this.controller.show(this.run.screen.rows);
    this.wait();
  }

  fail(): void {
    this.setBroken(true);
  }

  repair(): void {
    this.setBroken(false);
  }

  close(): void {
    this.started = false;
    this.cancel?.();
    clearImmediate(this.pendingReport);
    this.controller.close();
  }

  private setBroken(broken: boolean): void {
    this.catchUp();
    this.run.setBroken(broken);
    this.report();
  }

  /** One report follows the reply, however many commands the message held. */
  private switched(block: string, value: boolean | number): void {
    this.catchUp();
    this.run.plant.command(block, value);
    if (block === 'report') this.controller.reset(block);
    clearImmediate(this.pendingReport);
    this.pendingReport = setImmediate(() => this.report());
  }

  /** After a jump of the clock, only the present is reported. */
  private catchUp(): PlantScreen[] {
    return this.run.runUntil(this.clock.now().getTime());
  }

  private wait(): void {
    this.cancel?.();
    if (!this.started || this.run.nextEvent === Infinity) return;
    this.cancel = this.clock.after(Math.ceil(this.run.nextEvent - this.clock.now().getTime()), () => {
      if (this.catchUp().length > 0) this.report();
      else this.wait();
    });
  }
}
