import type { Line } from '../lines/line';
import type { LineDevice } from '../links/link-plan';
import type { HealthChange } from './link-alarms';

export interface HealthVerdict {
  health?: HealthChange;
  /** Devices whose answer would settle whether it is the line or the site that has failed. */
  ask: LineDevice[];
}

/** Decides whether the site or the line has failed. A dead line raises one alarm, not one for each of its sites. */
export class LineHealth {
  // Unknown at first, since an alarm may still be open from before a restart.
  private lineIsDown?: boolean;
  private readonly siteIsDown = new WeakMap<LineDevice, boolean>();
  /** Those that have failed since anything on the line last answered. */
  private readonly silent = new Set<LineDevice>();

  constructor(private readonly line: Line) {}

  answered(device: LineDevice): HealthVerdict {
    const health: HealthChange = {};
    if (this.siteIsDown.get(device) !== false) health.site = null;
    if (this.lineIsDown !== false) health.line = null;
    const ask = this.lineIsDown ? this.others(device) : [];
    for (const other of [device, ...ask]) other.failures = 0;
    this.siteIsDown.set(device, false);
    this.lineIsDown = false;
    this.silent.clear();
    return { health, ask };
  }

  failed(device: LineDevice, problem: string): HealthVerdict {
    const othersHaveAnswered = device.failures > 0 && !this.silent.has(device);
    device.failures += 1;
    this.silent.add(device);
    // Each call switches a site's CD (call detection) block, so such a site gets no second try.
    const attempts = device.plan.hasCallBlock ? 1 : this.line.transport.pace.attempts;
    if (device.failures < attempts || this.siteIsDown.get(device)) return { ask: [] };

    const others = this.others(device);
    if (others.length === 0 || othersHaveAnswered) {
      this.siteIsDown.set(device, true);
      return { health: { site: problem }, ask: [] };
    }
    const untried = others.filter((other) => !this.silent.has(other));
    if (untried.length > 0 || this.lineIsDown) return { ask: untried };
    this.lineIsDown = true;
    return { health: { line: `None of its ${others.length + 1} sites answers. ${problem}` }, ask: [] };
  }

  /** Whether every other device has failed too since anything last answered. */
  failsWithAll(device: LineDevice): boolean {
    return [device, ...this.others(device)].every((each) => this.silent.has(each));
  }

  /** Whether its failure has raised the alarm of the site or of the line. */
  isSettled(device: LineDevice): boolean {
    return this.lineIsDown === true || this.siteIsDown.get(device) === true;
  }

  private others(device: LineDevice): LineDevice[] {
    return [...this.line.devices.values()].filter((other) => other !== device && !other.plan.whyMute);
  }
}
