export const COMMAND_STATES = [
  'queued',
  'sent',
  'delivered',
  'confirmed',
  'rejected',
  'denied',
  'unanswered',
  'unknown',
  'failed',
  'cancelled',
] as const;
export type CommandState = (typeof COMMAND_STATES)[number];

interface Transition {
  /** In any other state the input is ignored, because it is out of date. */
  from: readonly CommandState[];
  /** The state stays as it is, unless this is given. */
  to?: CommandState;
  /** Whether the site's next command may start. Late news can still change the state of a command that has ended. */
  ends: boolean;
}

const UNDER_WAY = ['queued', 'sent', 'delivered'] as const;
const UNSETTLED = ['unknown', 'unanswered'] as const;
/** A reply does not name its command, so later evidence can put even these in doubt. */
const REPLIED = ['confirmed', 'rejected', 'denied'] as const;

/** Everything that can happen to a command. Nothing leads back to `queued`, so a command is sent at most once. */
export const COMMAND_TRANSITIONS = {
  // Before anything has left.
  started: { from: ['queued'], ends: false },
  waiting: { from: ['queued'], ends: false },
  released: { from: ['queued'], to: 'sent', ends: false },
  expired: { from: ['queued'], to: 'failed', ends: true },
  unsendable: { from: ['queued'], to: 'failed', ends: true },
  cancelled: { from: ['queued'], to: 'cancelled', ends: true },
  // From the carrier, on the way to the site.
  sent: { from: ['queued', 'sent', 'unknown'], to: 'sent', ends: false },
  'sent-expecting-no-reply': { from: ['queued', 'sent', 'unknown'], to: 'sent', ends: true },
  delivered: { from: [...UNDER_WAY, 'unknown'], to: 'delivered', ends: false },
  'delivered-expecting-no-reply': { from: [...UNDER_WAY, 'unknown'], to: 'delivered', ends: true },
  'perhaps-sent': { from: [...UNDER_WAY, ...UNSETTLED, ...REPLIED], to: 'unknown', ends: false },
  'not-delivered': { from: [...UNDER_WAY, ...UNSETTLED], to: 'failed', ends: true },
  'message-cancelled': { from: UNDER_WAY, to: 'cancelled', ends: true },
  // The site's reply, or the lack of one.
  confirmed: { from: [...UNDER_WAY, ...UNSETTLED], to: 'confirmed', ends: true },
  rejected: { from: [...UNDER_WAY, ...UNSETTLED], to: 'rejected', ends: true },
  denied: { from: [...UNDER_WAY, ...UNSETTLED], to: 'denied', ends: true },
  'timed-out': { from: [...UNDER_WAY, 'unknown'], to: 'unanswered', ends: true },
  'in-doubt': { from: [...UNDER_WAY, ...UNSETTLED, ...REPLIED], to: 'unknown', ends: true },
  'wait-restarted': { from: ['sent', 'delivered', 'unknown'], ends: false },
  // A person's decision.
  done: { from: UNSETTLED, to: 'confirmed', ends: true },
  'not-done': { from: UNSETTLED, to: 'failed', ends: true },
  'send-again': { from: UNSETTLED, ends: true },
} as const satisfies Record<string, Transition>;
export type CommandInput = keyof typeof COMMAND_TRANSITIONS;

export const DECISIONS = ['done', 'not-done', 'send-again'] as const satisfies CommandInput[];

export interface CommandStatus {
  state: CommandState;
  ended: boolean;
  /** A person has settled the outcome, and nothing changes it after that. */
  decided: boolean;
}

/** An input, with what is to be stored beside the new state. */
export interface CommandUpdate {
  input: CommandInput;
  /** A sentence on what went wrong, or on what the command waits for. */
  problem?: string | null;
  /** Moves the time at which the queue stops waiting for more news. */
  deadline?: Date;
  actor?: string;
}

/** Undefined if the input is to be ignored. */
export function nextStatus({ state, ended, decided }: CommandStatus, input: CommandInput): CommandStatus | undefined {
  const { from, to = state, ends }: Transition = COMMAND_TRANSITIONS[input];
  const isDecision = DECISIONS.some((decision) => decision === input);
  const repeatsOutcome = ended && to === state && !isDecision;
  if (decided || repeatsOutcome || !from.includes(state)) return undefined;
  return { state: to, ended: ended || ends, decided: isDecision };
}
