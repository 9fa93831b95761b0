import { HOUR, MINUTE } from '../../time';
import { between, type Random, seededRandom } from './random';
import type { PlantModel, SiteKind } from './site-kind';

const STEP_MS = 5 * MINUTE;

export interface PlantTiming {
  reportEveryMs: number;
  /** The mean time between faults. `Infinity` for none. */
  failEveryMs: number;
}

export interface PlantScreen {
  at: Date;
  rows: string[];
  fault: boolean;
}

/** Decides when a plant reports, fails and is repaired. It has no clock: the caller says how far to run. */
export class PlantRun {
  readonly plant: PlantModel;
  private readonly random: Random;
  private broken = false;
  private nextReport: number;
  private nextChange: number;

  constructor(
    kind: SiteKind,
    seed: string,
    private readonly timing: PlantTiming,
    private now: number,
  ) {
    this.random = seededRandom(seed);
    this.plant = kind.build(seededRandom(`plant ${seed}`));
    this.nextReport = now + this.random() * timing.reportEveryMs;
    this.nextChange = now + this.timeToChange();
  }

  get nextEvent(): number {
    return Math.min(this.nextReport, this.nextChange);
  }

  get screen(): PlantScreen {
    const rows = this.broken ? this.plant.faultScreen() : this.plant.statusScreen();
    return { at: new Date(this.now), rows, fault: this.broken };
  }

  /** Returns the screens that it sends on the way. A broken plant keeps reporting its fault. */
  runUntil(end: number): PlantScreen[] {
    const screens: PlantScreen[] = [];
    while (this.nextEvent <= end) {
      this.stepTo(this.nextEvent);
      if (this.nextChange <= this.nextReport) this.setBroken(!this.broken);
      else this.nextReport += this.timing.reportEveryMs;
      screens.push(this.screen);
    }
    this.stepTo(end);
    return screens;
  }

  setBroken(broken: boolean): void {
    this.broken = broken;
    this.nextChange = this.now + this.timeToChange();
    this.plant.step(new Date(this.now), 0, broken);
  }

  private stepTo(end: number): void {
    while (this.now < end) {
      const next = Math.min(end, this.now + STEP_MS);
      this.plant.step(new Date(next), (next - this.now) / MINUTE, this.broken);
      this.now = next;
    }
  }

  private timeToChange(): number {
    const { failEveryMs } = this.timing;
    if (this.broken) return between(this.random, 0.3, 1) * Math.min(2 * HOUR, failEveryMs / 4);
    return between(this.random, 0.2, 1.8) * failEveryMs;
  }
}
