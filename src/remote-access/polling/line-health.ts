import type { Line } from '../lines/line';
import type { LineDevice } from '../lines/line-device';
import type { HealthNews } from './link-alarms';

export interface Verdict {
  health?: HealthNews;
  /** Stations whose answer would settle whether it is the line or the site that has failed. */
  ask: LineDevice[];
}

/** Decides whose alarm a failure is: a dead line that sites share has one alarm, not one for each of them. */
export class LineHealth {
  // Missing at first, when an alarm may still be open from before a restart.
  private lineIsDown?: boolean;
  private readonly siteIsDown = new WeakMap<LineDevice, boolean>();
  /** Those that have failed since anything on the line last answered. */
  private readonly silent = new Set<LineDevice>();

  constructor(private readonly line: Line) {}

  /** A call to a site with a CD block switches it, so there is no second try. */
  attemptsOf({ plan }: LineDevice): number {
    return plan.hasCallBlock ? 1 : this.line.transport.pace.attempts;
  }

  answered(station: LineDevice): Verdict {
    const health: HealthNews = {};
    if (this.siteIsDown.get(station) !== false) health.site = null;
    if (this.lineIsDown !== false) health.line = null;
    const ask = this.lineIsDown ? this.others(station) : [];
    for (const other of [station, ...ask]) other.failures = 0;
    this.siteIsDown.set(station, false);
    this.lineIsDown = false;
    this.silent.clear();
    return { health, ask };
  }

  failed(station: LineDevice, problem: string): Verdict {
    const othersHaveAnswered = station.failures > 0 && !this.silent.has(station);
    station.failures += 1;
    this.silent.add(station);
    if (station.failures < this.attemptsOf(station) || this.siteIsDown.get(station)) return { ask: [] };

    const others = this.others(station);
    if (others.length === 0 || othersHaveAnswered) {
      this.siteIsDown.set(station, true);
      return { health: { site: problem }, ask: [] };
    }
    const untried = others.filter((other) => !this.silent.has(other));
    if (untried.length > 0 || this.lineIsDown) return { ask: untried };
    this.lineIsDown = true;
    return { health: { line: `None of its ${others.length + 1} sites answers. ${problem}` }, ask: [] };
  }

  /** Whether every other station has failed too since anything last answered. */
  failsWithAll(station: LineDevice): boolean {
    return [station, ...this.others(station)].every((each) => this.silent.has(each));
  }

  /** Whether its failure has been put down to the site or to the line. */
  isSettled(station: LineDevice): boolean {
    return this.lineIsDown === true || this.siteIsDown.get(station) === true;
  }

  private others(station: LineDevice): LineDevice[] {
    return [...this.line.stations.values()].filter((other) => other !== station && !other.plan.whyMute);
  }
}
