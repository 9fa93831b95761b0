import { Logger } from '@nestjs/common';
import { ExchangeError } from '../../../libs/exchange';
import { backOffMs, type Cancel, type Clock, SECOND } from '../../../libs/time';
import { Conflict } from '../../platform/errors';
import { Wakeable } from '../../platform/wakeable';
import type { DeviceData, UnaskedFrame } from '../link-protocol';
import { type VisitRequest, type Line, NotConnected } from '../lines/line';
import type { LineDevice } from '../links/link-plan';
import { describeFailure } from '../steps';
import { LineHealth, type HealthVerdict } from './line-health';
import type { PollRecorder } from './poll-recorder';
import { UnaskedFrames } from './unasked-frames';

/** A device that is known to be dead is tried at most this often, since its time-outs block the line for others. */
const SHORTEST_RECHECK_MS = 10 * SECOND;

/** Polls the sites of one line in turn. Each has a timer for its next poll, and nothing runs in between. */
export class Poller {
  private readonly timers = new Map<LineDevice, { at: number; cancel: Cancel }>();
  private readonly due = new Set<LineDevice>();
  private readonly extraPollAt = new WeakMap<LineDevice, Date>();
  private readonly unasked: UnaskedFrames;
  private readonly health: LineHealth;
  private readonly rounds: Wakeable;
  private metSilence = false;

  constructor(
    private readonly line: Line,
    private readonly recorder: PollRecorder,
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
      // A line that is meant to stay open is reopened by its next poll.
      if (!line.transport.limits) for (const device of line.devices.values()) this.pollIn(device, SECOND);
    });
  }

  /** For a device that is new or has changed. A line that stays open is polled at once, which opens it. */
  plan(device: LineDevice, delayMs: number): void {
    const { plan, polledAt } = device;
    const { calledAt } = plan.link;
    this.forget(device);
    this.unasked.watch(device);
    if (!this.line.transport.limits) return this.pollIn(device, delayMs);
    if (device.failures > 0) this.pollIn(device, this.msUntilNext(device));
    else if (plan.pollMs) this.pollIn(device, polledAt ? plan.pollMs - this.ageOf(polledAt) : delayMs);
    if (calledAt && !(polledAt && polledAt >= calledAt)) this.pollSoon(device);
  }

  forget(device: LineDevice): void {
    this.timers.get(device)?.cancel();
    this.timers.delete(device);
    this.due.delete(device);
  }

  /** Plans an extra poll, because the site may have news. Such polls keep a minimum gap, and none is dropped. */
  pollSoon(device: LineDevice): void {
    const { extraPollDelayMs, extraPollGapMs } = this.line.transport.pace;
    const last = this.extraPollAt.get(device);
    const sinceLast = last ? this.clock.steady.since(last) : Infinity;
    const ms = sinceLast < 0 ? -sinceLast : Math.max(extraPollDelayMs, extraPollGapMs - sinceLast);
    this.extraPollAt.set(device, this.clock.steady.fromNow(ms));
    this.pollIn(device, ms);
  }

  /** Polls what fell due while a bridge had the line. */
  resume(): void {
    this.rounds.wake();
  }

  /** Rejects with the poll's failure. */
  async poll(device: LineDevice, request: VisitRequest): Promise<void> {
    const at = this.clock.now();
    const options = { retries: device.failures > 0 ? 0 : undefined, ...request.options };
    const watcher = this.unasked.pollBegins(device);
    try {
      await this.line.visit(device, { ...request, options }, (visit) => {
        const report = (data: DeviceData): void => {
          visit.report(data);
          if (data.alarmSigns) watcher.found(data.alarmSigns);
        };
        return device.plan.protocol.poll({ ...visit, report });
      });
      watcher.ended();
      this.conclude(device, at, null, this.health.answered(device));
    } catch (error) {
      if (error instanceof Conflict || this.line.closed.aborted) throw error;
      watcher.ended();
      const problem = describeFailure(error);
      this.metSilence = error instanceof ExchangeError && error.reason === 'silence';
      // If the line cannot be opened, that counts as a failed poll for every device that was due.
      const affected = error instanceof NotConnected ? new Set([device, ...this.due]) : [device];
      for (const each of affected) {
        if (error instanceof NotConnected) this.forget(each);
        this.conclude(each, at, problem, this.health.failed(each, problem));
      }
      throw error;
    }
  }

  stop(): void {
    for (const device of [...this.timers.keys()]) this.forget(device);
    this.due.clear();
    this.unasked.stop();
    void this.rounds.stop();
  }

  private conclude(device: LineDevice, at: Date, problem: string | null, { health, ask }: HealthVerdict): void {
    device.polledAt = at;
    this.recorder.add(device, { polled: { at, problem }, health });
    for (const other of ask) this.pollIn(other, 0);
    // An extra poll that was planned meanwhile is kept on an open line. It is not worth a second call.
    if (this.line.transport.limits) this.forget(device);
    this.pollIn(device, this.msUntilNext(device));
  }

  private msUntilNext(device: LineDevice): number {
    const { failures, plan, polledAt } = device;
    const { retryMs, recheckMs } = this.line.transport.pace;
    const interval = plan.pollMs ?? Infinity;
    if (failures === 0 || plan.hasCallBlock) return interval - (polledAt ? this.ageOf(polledAt) : 0);
    if (this.health.isSettled(device)) return Math.max(Math.min(interval, recheckMs), SHORTEST_RECHECK_MS);
    const backOff = backOffMs({ firstMs: retryMs, longestMs: recheckMs }, failures);
    return this.line.transport.limits ? backOff : Math.min(backOff, Math.max(interval, SECOND));
  }

  /** After the clock was set back, the last poll may lie in the future. That must not delay the next one. */
  private ageOf(polledAt: Date): number {
    return Math.max(0, this.clock.since(polledAt));
  }

  /** If the device has a poll planned already, the earlier of the two times is kept. */
  private pollIn(device: LineDevice, ms: number): void {
    const gone = this.line.closed.aborted || this.line.devices.get(device.siteId) !== device;
    const at = this.clock.steady.now().getTime() + ms;
    if (gone || device.plan.whyMute || at >= (this.timers.get(device)?.at ?? Infinity)) return;
    this.timers.get(device)?.cancel();
    const fallDue = (): void => {
      this.timers.delete(device);
      this.due.add(device);
      this.rounds.wake();
    };
    if (ms <= 0) fallDue();
    else this.timers.set(device, { at, cancel: this.clock.after(ms, fallDue) });
  }

  private async awaitTurn(): Promise<void> {
    const { transport, connection, closed } = this.line;
    if (this.due.size === 0) return;
    await (transport.inTurn && !connection ? transport.inTurn(() => this.round(), closed) : this.round());
  }

  /** Devices that fall due meanwhile join the round. While a bridge has the line they wait. */
  private async round(): Promise<void> {
    for (const device of this.due) {
      if (this.metSilence && this.health.failsWithAll(device)) await this.line.dropIfStale();
      if (this.line.isLent) return;
      this.due.delete(device);
      const barredMs = this.line.connection ? 0 : this.line.transport.msUntilAllowed?.(device.plan);
      if (barredMs) this.pollIn(device, barredMs);
      else if (this.recorder.isBehind(device)) this.pollIn(device, SECOND);
      else await this.poll(device, { purpose: 'poll' }).catch((error: unknown) => this.pollFailed(device, error));
    }
  }

  private pollFailed(device: LineDevice, error: unknown): void {
    if (error instanceof Conflict) this.pollIn(device, SECOND);
    else if (!(error instanceof ExchangeError || error instanceof NotConnected)) new Logger('Polling').error(error);
  }

  private heardUnasked(unasked: UnaskedFrame): void {
    this.unasked.heard(unasked);
    for (const device of this.line.devices.values()) this.pollSoon(device);
  }
}
