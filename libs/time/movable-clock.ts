import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Cancel, Clock, DerivedClock, SystemClock } from './clock';

interface Timer {
  dueAt: number;
  callback: () => void;
  disarm: Cancel;
  /** For a deadline: the real moment from which its peer counts as silent. */
  silentFrom?: number;
}

/** Runs like the system clock and can also jump ahead or be set wrong, for tests and the demo's history. */
export class MovableClock extends Clock {
  private readonly system = new SystemClock();
  private readonly timers = new Set<Timer>();
  private readonly monotonic = new DerivedClock(this, () => Date.now() + this.offset);
  private offset: number;
  private stepped = 0;

  /** `patienceMs` is how long `advance` waits, in real time, for an answer that a deadline is waiting for. */
  constructor(
    start = new Date(),
    private readonly patienceMs = 1000,
  ) {
    super();
    this.offset = start.getTime() - Date.now();
  }

  override get steady(): Clock {
    return this.monotonic;
  }

  now(): Date {
    return new Date(Date.now() + this.offset + this.stepped);
  }

  /** Sets the wall clock forward or back, as NTP does. No time passes, so no timer fires. */
  step(ms: number): void {
    this.stepped += ms;
  }

  after(ms: number, callback: () => void): Cancel {
    return this.add(ms, callback);
  }

  override deadline(ms: number, callback: () => void): Cancel {
    return this.add(ms, callback, Date.now() + this.patienceMs);
  }

  /** Jumps in one step, as after a suspend, and fires what fell due in order. */
  async advance(ms: number): Promise<void> {
    do {
      await this.system.sleep(1);
    } while ([...this.timers].some((timer) => (timer.silentFrom ?? 0) > Date.now()));
    this.offset += ms;
    const now = this.steady.now().getTime();
    for (const timer of [...this.timers].sort((a, b) => a.dueAt - b.dueAt)) {
      if (!this.timers.has(timer)) continue;
      if (timer.dueAt <= now) this.fire(timer);
      else this.arm(timer);
    }
    await nextTurn();
  }

  private add(ms: number, callback: () => void, silentFrom?: number): Cancel {
    const timer: Timer = { dueAt: this.steady.now().getTime() + ms, callback, silentFrom, disarm: () => undefined };
    this.timers.add(timer);
    this.arm(timer);
    return () => this.remove(timer);
  }

  private arm(timer: Timer): void {
    timer.disarm();
    timer.disarm = this.system.after(timer.dueAt - this.steady.now().getTime(), () => this.fire(timer));
  }

  private fire(timer: Timer): void {
    this.remove(timer);
    timer.callback();
  }

  private remove(timer: Timer): void {
    timer.disarm();
    this.timers.delete(timer);
  }
}
