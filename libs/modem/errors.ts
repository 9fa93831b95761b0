import { GsmError, type RetryKind } from '../gsm';
import { LinkError, type LinkFault } from '../link';

export type CauseCode =
  | LinkFault
  | 'disconnected'
  | 'no-answer'
  | 'bad-setting'
  | 'no-sim'
  | 'pin-needed'
  | 'pin-refused'
  | 'puk-needed'
  | 'sim-locked'
  | 'not-registered'
  | 'radio-off'
  | 'storage'
  | 'unreadable'
  | 'empty-announcement'
  | 'unannounced'
  | 'no-reports'
  | 'refused'
  | 'unavailable';

export interface ModemCause {
  code: CauseCode;
  message: string;
  remedy: string;
}

export class ModemError extends Error implements ModemCause {
  override readonly name = 'ModemError';

  constructor(
    readonly code: CauseCode,
    message: string,
    readonly remedy: string,
  ) {
    super(message);
  }
}

/** The modem's replies show that it has lost its settings. */
export class SettingsLost extends Error {
  override readonly name = 'SettingsLost';
}

export class SendError extends Error {
  override readonly name = 'SendError';
  /** `not-sent` is certain. After `unknown` the message may or may not have left. */
  readonly outcome: 'not-sent' | 'unknown';
  readonly remedy: string;
  /** The modem's own error, if it gave one. */
  readonly gsmError?: GsmError;

  /** `cause` is also what `beforeSend` rejected with. */
  constructor(
    readonly retry: RetryKind,
    cause: unknown,
  ) {
    const { message, remedy } = causeOf(cause);
    super(message, { cause });
    this.outcome = retry === 'unknown-outcome' || retry === 'doubtful' ? 'unknown' : 'not-sent';
    this.remedy = remedy;
    if (cause instanceof GsmError) this.gsmError = cause;
  }
}

export const NO_ANSWER_REMEDY =
  'Check the power, the cable and the line format. A USB modem has several ports, and only some take AT commands.';

export function causeOf(error: unknown): ModemCause {
  const message = messageOf(error);
  if (error instanceof ModemError) return { code: error.code, message, remedy: error.remedy };
  if (error instanceof LinkError) return { code: error.fault, message, remedy: error.remedy };
  if (error instanceof GsmError) return { code: 'refused', message, remedy: error.remedy };
  return { code: 'failed', message, remedy: 'If it happens again, look at the modem’s AT trace.' };
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** The `onTimeout` of `withDeadline` for work that must not keep the modem waiting. */
export function tooSlow(what: string, ms: number): () => never {
  return () => {
    throw new Error(`${what} did not finish in ${ms / 1000} s`);
  };
}
