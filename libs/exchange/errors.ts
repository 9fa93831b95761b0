export type FailureReason =
  /** Nothing that answers the request came in time. */
  | 'silence'
  /** A frame was damaged or broke off, in either direction. */
  | 'garbled'
  /** The device understood, and said no. */
  | 'refused'
  /** A valid reply does not hold what was asked for, as when a parameter is given the wrong type. */
  | 'unexpected-reply'
  /** The device's watchdog has tripped, so it ignores writes. */
  | 'tripped'
  | 'link-lost'
  | 'link-lost-mid-frame'
  | 'cancelled'
  /** Too many requests are waiting for the line. */
  | 'busy';

/** What became of a failed write. Only after `not-done` is it safe to send it again. Reads are always `not-done`. */
export type WriteOutcome = 'not-done' | 'unknown' | 'partly-done';

export class ExchangeError extends Error {
  override readonly name: string = 'ExchangeError';

  constructor(
    message: string,
    readonly reason: FailureReason,
    readonly outcome: WriteOutcome,
  ) {
    super(message);
  }

  /** No valid answer came, so another try may get one. */
  get isUnanswered(): boolean {
    return this.reason === 'silence' || this.reason === 'garbled';
  }

  /** Rethrows the error of one step with the outcome of the whole job, which may differ from that of the step. */
  static rethrowAs(outcome: WriteOutcome, context?: string): (error: unknown) => never {
    return (error) => {
      if (!(error instanceof ExchangeError)) throw error;
      throw new ExchangeError(context ? `${context}: ${error.message}` : error.message, error.reason, outcome);
    };
  }
}
