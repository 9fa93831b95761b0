import type { Cancel, Clock } from '../time';
import { ExchangeError } from './errors';
import type { Piece } from './frame-parser';
import { ReplyDeadline } from './reply-deadline';

/** `more`: part of the answer, such as a receipt. `foreign`: nothing to do with this request. */
export type Verdict<T> = { value: T } | 'more' | 'foreign';

/** One sending of a request. */
export interface Attempt<Frame, T> {
  bytes: Buffer;
  /** Must be set when the caller asks the very question that serves as a barrier. */
  isBarrier?: boolean;
  /** Throws an `ExchangeError` for a refusal. `junk` is what came since the sending and was no frame. */
  judge(frame: Frame, junk: readonly Buffer[]): Verdict<T>;
}

export interface AttemptTiming {
  /** How long the request's own bytes take to leave. */
  sendingMs: number;
  timeoutMs: number;
  baud: number;
}

const MOST_JUNK_PIECES = 2048;

/** Waits for the answer to one attempt. */
export class Waiter<Frame, T> {
  readonly result: Promise<T>;
  /** Whether the device has given its final answer, so that no late reply can follow. */
  answered = false;
  finished = false;
  private resolve!: (value: T) => void;
  private reject!: (error: unknown) => void;
  private disarm: Cancel = () => undefined;
  private readonly junk: Buffer[] = [];
  private damaged = false;
  private readonly deadline: ReplyDeadline;
  private armedFor?: number;

  constructor(
    private readonly attempt: Attempt<Frame, T>,
    private readonly clock: Clock,
    private readonly timing: AttemptTiming,
    private readonly onTimeout: () => void,
  ) {
    this.result = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    this.deadline = new ReplyDeadline(this.now + timing.sendingMs, timing.timeoutMs, timing.baud);
    this.arm();
  }

  /** Call after each chunk of bytes, with the length of the unfinished frame that it has left over. */
  afterChunk(unfinishedBytes: number): void {
    if (unfinishedBytes > 0) this.deadline.frameGrew(this.now, unfinishedBytes);
    this.arm();
  }

  /** Returns whether the piece was part of the answer. */
  offer(piece: Piece<Frame>): boolean {
    this.deadline.frameEnded();
    if (piece.kind === 'frame') return this.judge(piece.frame);
    if (this.junk.length < MOST_JUNK_PIECES) this.junk.push(piece.bytes);
    if (piece.kind === 'corrupt' && !this.damaged) {
      this.damaged = true;
      this.deadline.damageCame(this.now);
    }
    return false;
  }

  giveUp(): void {
    this.fail(
      this.damaged
        ? new ExchangeError('the reply was damaged', 'garbled', 'unknown')
        : new ExchangeError(`no answer within ${this.timing.timeoutMs} ms`, 'silence', 'unknown'),
    );
  }

  fail(error: unknown): void {
    this.finish();
    this.reject(error);
  }

  private get now(): number {
    return this.clock.steady.now().getTime();
  }

  private arm(): void {
    const { at } = this.deadline;
    if (this.finished || at === this.armedFor) return;
    this.disarm();
    this.armedFor = at;
    let confirmation: NodeJS.Immediate | undefined;
    // After a stall Node runs timers before it reads. The time-out waits one turn, in case the answer is there.
    const cancel = this.clock.deadline(Math.max(0, at - this.now), () => (confirmation = setImmediate(this.onTimeout)));
    this.disarm = () => {
      cancel();
      clearImmediate(confirmation);
    };
  }

  private judge(frame: Frame): boolean {
    try {
      const verdict = this.attempt.judge(frame, this.junk);
      if (verdict === 'foreign') return false;
      if (verdict === 'more') {
        this.deadline.receiptCame(this.now);
        return true;
      }
      this.finish();
      this.resolve(verdict.value);
    } catch (error) {
      this.fail(error);
    }
    this.answered = true;
    return true;
  }

  private finish(): void {
    this.finished = true;
    this.disarm();
  }
}
