import type { Traffic } from '../../../libs/exchange';
import { type Clock, MINUTE } from '../../../libs/time';

interface LoggedFrame extends Traffic {
  number: number;
}

// Thousands of lines each have a log, so only one that somebody is looking at is long.
const KEPT = 30;
const KEPT_WHILE_WATCHED = 1000;
const WATCHED_FOR = 10 * MINUTE;

/** The latest traffic of one line. */
export class FrameLog {
  private frames: LoggedFrame[] = [];
  private count = 0;
  private watchedUntil = new Date(0);

  constructor(private readonly clock: Clock) {}

  add(traffic: Traffic): void {
    this.frames.push({ ...traffic, number: ++this.count });
    const kept = traffic.at < this.watchedUntil ? KEPT_WHILE_WATCHED : KEPT;
    if (this.frames.length >= 2 * kept) this.frames = this.frames.slice(-kept);
  }

  /** A number above the count must be from before a restart, and gives all frames. */
  after(number: number): LoggedFrame[] {
    this.watchedUntil = this.clock.fromNow(WATCHED_FOR);
    return this.frames.filter((frame) => frame.number > number || number > this.count);
  }
}
