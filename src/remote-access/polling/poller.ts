import { Logger } from '@nestjs/common';
import { ExchangeError } from '../../../libs/exchange';
import { type Cancel, type Clock, SECOND } from '../../../libs/time';
import { Conflict } from '../../platform/errors';
import { Wakeable } from '../../platform/wakeable';
import type { DeviceData, UnaskedFrame } from '../link-protocol';
import { type Errand, type Line, NotConnected } from '../lines/line';
import type { LineDevice } from '../lines/line-device';
import { describeFailure } from '../steps';
import { LineHealth, type Verdict } from './line-health';
import type { Recorder } from './recorder';
import { UnaskedFrames } from './unasked-frames';

/** A device that is known to be dead must not take the line from the others with its time-outs. */
const SHORTEST_RECHECK_MS = 10 * SECOND;

/** Polls the sites of one line in turn. Each has a timer for its next poll, and nothing runs in between. */
export class Poller {
  private readonly timers = new Map<LineDevice, { at: number; cancel: Cancel }>();
  private readonly due = new Set<LineDevice>();
  private readonly cuedFor = new WeakMap<LineDevice, Date>();
  private readonly unasked: UnaskedFrames;
  private readonly health: LineHealth;
  private readonly rounds: Wakeable;
  private metSilence = false;

  constructor(
    private readonly line: Line,
    private readonly recorder: Recorder,
    private readonly clock: Clock,
  ) {
    this.health = new LineHealth(line);
    this.unasked = new UnaskedFrames(line, recorder, clock);
    this.rounds = new Wakeable(
      () => this.awaitTurn(),
      (error) => line.closed.aborted || new Logger('Polling').error(error),
    );
    line.unasked.add((frame) => this.heardUnasked(frame));
    line.lost.add(() => {
      // The next poll is what opens a wire again.
      if (!line.transport.limits) for (const station of line.stations.values()) this.pollIn(station, SECOND);
    });
  }

  /** For a station that is new or has changed. A line that stays open is polled at once, which opens it. */
  plan(station: LineDevice, delayMs: number): void {
    const { plan, polledAt } = station;
    const { calledAt } = plan.link;
    this.forget(station);
    this.unasked.watch(station);
    if (!this.line.transport.limits) return this.pollIn(station, delayMs);
    if (station.failures > 0) this.pollIn(station, this.msUntilNext(station));
    else if (plan.pollMs) this.pollIn(station, polledAt ? plan.pollMs - this.ageOf(polledAt) : delayMs);
    if (calledAt && !(polledAt && polledAt >= calledAt)) this.cue(station);
  }

  forget(station: LineDevice): void {
    this.timers.get(station)?.cancel();
    this.timers.delete(station);
    this.due.delete(station);
  }

  /** The site may have news. However many cues come, they start polls only so often, and the last is not dropped. */
  cue(station: LineDevice): void {
    const { cueDelayMs, cueGapMs } = this.line.transport.pace;
    const last = this.cuedFor.get(station);
    const sinceLast = last ? this.clock.steady.since(last) : Infinity;
    const ms = sinceLast < 0 ? -sinceLast : Math.max(cueDelayMs, cueGapMs - sinceLast);
    this.cuedFor.set(station, this.clock.steady.fromNow(ms));
    this.pollIn(station, ms);
  }

  /** After a bridge has given the line back. */
  resume(): void {
    this.rounds.wake();
  }

  /** Rejects with the poll's failure. */
  async poll(station: LineDevice, errand: Errand): Promise<void> {
    const at = this.clock.now();
    const options = { retries: station.failures > 0 ? 0 : undefined, ...errand.options };
    const watcher = this.unasked.pollBegins(station);
    try {
      await this.line.visit(station, { ...errand, options }, (visit) => {
        const report = (findings: DeviceData): void => {
          visit.report(findings);
          if (findings.alarmSigns) watcher.found(findings.alarmSigns);
        };
        return station.plan.family.poll({ ...visit, report });
      });
      watcher.ended();
      this.conclude(station, at, null, this.health.answered(station));
    } catch (error) {
      if (error instanceof Conflict || this.line.closed.aborted) throw error;
      watcher.ended();
      const problem = describeFailure(error);
      this.metSilence = error instanceof ExchangeError && error.reason === 'silence';
      // One call that fails is enough for all who were waiting for it.
      const affected = error instanceof NotConnected ? new Set([station, ...this.due]) : [station];
      for (const each of affected) {
        if (error instanceof NotConnected) this.forget(each);
        this.conclude(each, at, problem, this.health.failed(each, problem));
      }
      throw error;
    }
  }

  stop(): void {
    for (const station of [...this.timers.keys()]) this.forget(station);
    this.due.clear();
    this.unasked.stop();
    void this.rounds.stop();
  }

  private conclude(station: LineDevice, at: Date, problem: string | null, { health, ask }: Verdict): void {
    station.polledAt = at;
    this.recorder.add(station, { polled: { at, problem }, health });
    for (const other of ask) this.pollIn(other, 0);
    // A cue that came during the poll keeps its timer on a wire; by call, the poll has served it.
    if (this.line.transport.limits) this.forget(station);
    this.pollIn(station, this.msUntilNext(station));
  }

  private msUntilNext(station: LineDevice): number {
    const { failures, plan, polledAt } = station;
    const { retryMs, recheckMs } = this.line.transport.pace;
    const interval = plan.pollMs ?? Infinity;
    if (failures === 0 || plan.hasCallBlock) return interval - (polledAt ? this.ageOf(polledAt) : 0);
    if (this.health.isSettled(station)) return Math.max(Math.min(interval, recheckMs), SHORTEST_RECHECK_MS);
    const backOff = Math.min(retryMs * 2 ** (failures - 1), recheckMs);
    return this.line.transport.limits ? backOff : Math.min(backOff, Math.max(interval, SECOND));
  }

  /** A poll that lies in the future, since the clock was set back, must not put off the next one. */
  private ageOf(polledAt: Date): number {
    return Math.max(0, this.clock.since(polledAt));
  }

  /** Of two times for one station, the earlier stands. */
  private pollIn(station: LineDevice, ms: number): void {
    const gone = this.line.closed.aborted || this.line.stations.get(station.siteId) !== station;
    const at = this.clock.steady.now().getTime() + ms;
    if (gone || station.plan.whyMute || at >= (this.timers.get(station)?.at ?? Infinity)) return;
    this.timers.get(station)?.cancel();
    const fallDue = (): void => {
      this.timers.delete(station);
      this.due.add(station);
      this.rounds.wake();
    };
    if (ms <= 0) fallDue();
    else this.timers.set(station, { at, cancel: this.clock.after(ms, fallDue) });
  }

  private async awaitTurn(): Promise<void> {
    const { transport, connection, closed } = this.line;
    if (this.due.size === 0) return;
    await (transport.inTurn && !connection ? transport.inTurn(() => this.round(), closed) : this.round());
  }

  /** Stations that fall due meanwhile join the round. While a bridge has the line they wait. */
  private async round(): Promise<void> {
    for (const station of this.due) {
      if (this.metSilence && this.health.failsWithAll(station)) await this.line.dropIfStale();
      if (this.line.isLent) return;
      this.due.delete(station);
      const barredMs = this.line.connection ? 0 : this.line.transport.msUntilAllowed?.(station.plan);
      if (barredMs) this.pollIn(station, barredMs);
      else if (this.recorder.isBehind(station)) this.pollIn(station, SECOND);
      else await this.poll(station, { purpose: 'poll' }).catch((error: unknown) => this.pollFailed(station, error));
    }
  }

  private pollFailed(station: LineDevice, error: unknown): void {
    if (error instanceof Conflict) this.pollIn(station, SECOND);
    else if (!(error instanceof ExchangeError || error instanceof NotConnected)) new Logger('Polling').error(error);
  }

  private heardUnasked(unasked: UnaskedFrame): void {
    this.unasked.heard(unasked);
    for (const station of this.line.stations.values()) this.cue(station);
  }
}
