import { backOffMs, HOUR, MINUTE } from '../../../libs/time';
import type { Alarm } from '../../alarms/alarm.entity';
import type { EscalationStep } from '../policies/policies.schema';
import type { Policy } from '../policies/policy.entity';
import type { Escalation } from './escalation.entity';

/* When people are told of an alarm, and of what. Nothing here reads a clock or the database. */

/** The hold-off is the least time between two notices about a cause that keeps coming back. */
const FIRST_HOLD_OFF = 15 * MINUTE;
/** The hold-off doubles up to this. It starts anew when the cause has not been reported for as long. */
const LONGEST_HOLD_OFF = 4 * HOUR;
/** A cause that comes back more often than this is chattering. */
const FREE_COMEBACKS = 3;
/** After the last step, before the alarm counts as unanswered. */
const TIME_TO_ANSWER = 10 * MINUTE;

export type EscalationProgress = Omit<Escalation, 'alarmId' | 'seenRound' | 'seenState'>;
type Position = Pick<EscalationProgress, 'pass' | 'doneMinute' | 'dueMinute'>;

/**
 * `back`: the cause is back after it had cleared. `occurred`: it was reported again while it was present.
 * `time`: the alarm has not changed, but something may be due.
 */
export type EscalationInput = 'raised' | 'back' | 'occurred' | 'cleared' | 'acknowledged' | 'time';

export type EscalationAction =
  /** `position` is given for a later step of the policy. */
  | { type: 'tell'; steps: EscalationStep[]; why: 'raised' | 'step' | 'occurrence' | 'reminder'; position?: Position }
  | { type: 'tell-cleared' }
  /** It is back, and nobody has heard that it was gone, so the links and codes that people have stay valid. */
  | { type: 'keep-notices' }
  | { type: 'mark-unanswered' };

interface EscalationContext {
  alarm: Pick<Alarm, 'state' | 'priority' | 'unansweredAt'>;
  policy: Pick<Policy, 'steps' | 'repeats' | 'repeatAfterMinutes' | 'continuesWhenReturned' | 'reminderMinutes'>;
  now: Date;
  /** The alarm has changed again since, and the event of that change is still to come. */
  isOutdated: boolean;
  /** Whether the cause is present now, whatever `alarm` says. */
  isPresentNow: boolean;
}

interface EscalationPlan {
  progress: EscalationProgress;
  actions: EscalationAction[];
}

const START: Position = { pass: 0, doneMinute: -1, dueMinute: 0 };
const after = (moment: Date, ms: number): Date => new Date(moment.getTime() + ms);

export function decide(
  before: EscalationProgress | undefined,
  input: EscalationInput,
  context: EscalationContext,
): EscalationPlan {
  const { now } = context;
  const progress = before && input !== 'raised' ? withoutFuture(before, now) : noProgress(now);
  let plan = react({ progress, actions: [] }, input, context);
  // What is due depends on the alarm's latest state, so it is left to the event that brings that state.
  if (context.isOutdated) return plan;
  const due = deadlinesOf(plan.progress, context).find(({ at }) => at <= now);
  if (due) plan = due.act(plan, context);
  const alarm = { ...context.alarm, unansweredAt: unansweredAfter(plan, context) };
  const times = deadlinesOf(plan.progress, { ...context, alarm }).map(({ at }) => at.getTime());
  return changed(plan, { wakeAt: times.length > 0 ? new Date(Math.min(...times)) : null });
}

/** The alarm's `unansweredAt` after this plan. A new occurrence starts the policy again, which resets it. */
export function unansweredAfter({ actions }: EscalationPlan, { alarm, now }: EscalationContext): Date | null {
  if (actions.some(({ type }) => type === 'mark-unanswered')) return now;
  return actions.some((action) => action.type === 'tell' && action.why !== 'reminder') ? null : alarm.unansweredAt;
}

/** The coming steps, at most one pass through the policy, each with the progress that would make it due now. */
export function stepsAhead(
  progress: EscalationProgress,
  policy: EscalationContext['policy'],
  now: Date,
): { steps: EscalationStep[]; progress: EscalationProgress }[] {
  const ahead = [];
  let position: Position | undefined = progress.dueAt ? progress : undefined;
  while (position && ahead.length < policy.steps.length) {
    const { pass, doneMinute, dueMinute } = position;
    ahead.push({
      steps: stepsAt(policy, position),
      progress: { ...progress, pass, doneMinute, dueMinute, dueAt: now },
    });
    position = nextPosition(policy, position)?.position;
  }
  return ahead;
}

export function noProgress(now: Date): EscalationProgress {
  const untold = { toldAt: null, toldCleared: false, held: null, wave: 0, comebacks: 0, retold: 0 };
  return { ...START, ...untold, dueAt: null, plannedAt: now, reportedAt: now, wakeAt: null };
}

/** After the clock was set back, a wait that began in what is now the future begins anew. */
function withoutFuture(progress: EscalationProgress, now: Date): EscalationProgress {
  const { plannedAt, dueAt, toldAt } = progress;
  const lead = Math.max(0, plannedAt.getTime() - now.getTime());
  const moved = { plannedAt: after(plannedAt, -lead), dueAt: dueAt && after(dueAt, -lead) };
  return { ...progress, ...moved, toldAt: toldAt && toldAt > now ? now : toldAt };
}

function react(plan: EscalationPlan, input: EscalationInput, context: EscalationContext): EscalationPlan {
  const { now, alarm } = context;
  const { toldAt, comebacks } = plan.progress;
  switch (input) {
    case 'raised':
      return advance(plan, context, START, 'raised');
    case 'back':
      return comeBack(noteOccurrence(plan, now), context);
    case 'occurred':
      if (alarm.state !== 'unacknowledged') return plan;
      return changed(noteOccurrence(plan, now), { held: toldAt && 'occurrence' });
    case 'cleared': {
      // "Cleared" is held back if the cause is back already, or is likely to be back soon because it chatters.
      const isHeldBack = toldAt && (context.isPresentNow || comebacks >= FREE_COMEBACKS);
      return isHeldBack ? changed(plan, { held: 'cleared' }) : tellCleared(plan);
    }
    case 'acknowledged':
      return changed(plan, { dueAt: null, held: null, toldAt: now });
    case 'time':
      return plan;
  }
}

function noteOccurrence(plan: EscalationPlan, now: Date): EscalationPlan {
  const { reportedAt } = plan.progress;
  const wasQuiet = !reportedAt || after(reportedAt, LONGEST_HOLD_OFF) <= now;
  return changed(plan, { reportedAt: now, ...(wasQuiet && { comebacks: 0, retold: 0 }) });
}

/** If people have been told that it cleared, they are told at once that it is back. Otherwise the hold-off applies. */
function comeBack(plan: EscalationPlan, context: EscalationContext): EscalationPlan {
  const { toldAt, toldCleared, comebacks, retold } = plan.progress;
  const counted = changed(plan, { comebacks: comebacks + 1 });
  if (toldAt && !toldCleared) return changed(counted, { held: 'occurrence' }, { type: 'keep-notices' });
  const told = tellAgain(counted, context, 'raised');
  return comebacks < FREE_COMEBACKS ? changed(told, { retold }) : told;
}

interface Deadline {
  at: Date;
  act: (plan: EscalationPlan, context: EscalationContext) => EscalationPlan;
}

/** Everything that waits for a time. If several are due, only the first is done, and the others are planned anew. */
function deadlinesOf(progress: EscalationProgress, { alarm, policy }: EscalationContext): Deadline[] {
  const { dueAt, toldAt, held, retold } = progress;
  const { state, priority, unansweredAt } = alarm;
  const deadlines: Deadline[] = [];
  const escalates = state === 'unacknowledged' || (state === 'returned' && policy.continuesWhenReturned);
  if (toldAt && held) {
    const at = after(toldAt, backOffMs({ firstMs: FIRST_HOLD_OFF, longestMs: LONGEST_HOLD_OFF }, retold + 1));
    deadlines.push({ at, act: held === 'cleared' ? tellCleared : tellAgain });
  }
  if (dueAt && escalates)
    deadlines.push({ at: dueAt, act: (plan, context) => advance(plan, context, progress, 'step') });
  if (!toldAt || state === 'returned') return deadlines;
  if (!dueAt && escalates && !unansweredAt) {
    const markUnanswered = (plan: EscalationPlan): EscalationPlan => changed(plan, {}, { type: 'mark-unanswered' });
    deadlines.push({ at: after(toldAt, TIME_TO_ANSWER), act: markUnanswered });
  }
  const reminderMinutes = policy.reminderMinutes[priority];
  if (reminderMinutes !== null) deadlines.push({ at: after(toldAt, reminderMinutes * MINUTE), act: remind });
  return deadlines;
}

/** The alarm keeps its place in the policy. Otherwise one that comes and goes would never get past the first step. */
function tellAgain(
  plan: EscalationPlan,
  context: EscalationContext,
  why: 'raised' | 'occurrence' = 'occurrence',
): EscalationPlan {
  const { progress } = plan;
  const counted = changed(plan, { held: null, retold: progress.retold + 1 });
  if (!progress.dueAt) return advance(counted, context, START, why);
  if (progress.dueAt <= context.now) return advance(counted, context, { ...progress, doneMinute: -1 }, 'step');
  return tell(counted, context, { steps: stepsReached(context.policy, progress), why });
}

function remind(plan: EscalationPlan, context: EscalationContext): EscalationPlan {
  const { policy } = context;
  const reached = stepsReached(policy, plan.progress);
  const first = policy.steps.filter(({ afterMinutes }) => afterMinutes === policy.steps[0]?.afterMinutes);
  return tell(plan, context, { steps: reached.length > 0 ? reached : first, why: 'reminder' });
}

function advance(
  plan: EscalationPlan,
  context: EscalationContext,
  at: Position,
  why: 'raised' | 'step' | 'occurrence',
): EscalationPlan {
  const { policy, now } = context;
  const position = { pass: at.pass, doneMinute: at.doneMinute, dueMinute: at.dueMinute };
  const told = tell(plan, context, {
    steps: stepsAt(policy, position),
    why,
    ...(why === 'step' && { position }),
  });
  const next = nextPosition(policy, position);
  if (!next) return changed(told, { ...position, doneMinute: position.dueMinute, dueAt: null, toldAt: now });
  // Counted from now, so that after downtime each person still gets their time to answer.
  return changed(told, { ...next.position, dueAt: after(now, next.wait * MINUTE), plannedAt: now });
}

function tell(
  plan: EscalationPlan,
  { alarm, now }: EscalationContext,
  what: Omit<EscalationAction & { type: 'tell' }, 'type'>,
): EscalationPlan {
  if (what.steps.length === 0) return plan;
  // The notice of a step that runs after the cause has gone says that it has cleared.
  const told = { toldAt: now, wave: plan.progress.wave + 1, held: null, toldCleared: alarm.state === 'returned' };
  const steps = changed(plan, told, { type: 'tell', ...what });
  return plan.progress.held === 'cleared' ? tellCleared(steps) : steps;
}

function tellCleared(plan: EscalationPlan): EscalationPlan {
  return changed(plan, { held: null, toldCleared: true }, { type: 'tell-cleared' });
}

function changed(
  { progress, actions }: EscalationPlan,
  changes: Partial<EscalationProgress>,
  ...more: EscalationAction[]
): EscalationPlan {
  return { progress: { ...progress, ...changes }, actions: [...actions, ...more] };
}

function stepsAt({ steps }: EscalationContext['policy'], { doneMinute, dueMinute }: Position): EscalationStep[] {
  return steps.filter(({ afterMinutes }) => afterMinutes > doneMinute && afterMinutes <= dueMinute);
}

function stepsReached({ steps }: EscalationContext['policy'], { pass, doneMinute }: Position): EscalationStep[] {
  return steps.filter(({ afterMinutes }) => pass > 0 || afterMinutes <= doneMinute);
}

function nextPosition(
  policy: EscalationContext['policy'],
  { pass, dueMinute: minute }: Position,
): { position: Position; wait: number } | undefined {
  const dueMinute = policy.steps.find(({ afterMinutes }) => afterMinutes > minute)?.afterMinutes;
  if (dueMinute !== undefined) return { position: { pass, doneMinute: minute, dueMinute }, wait: dueMinute - minute };
  if (pass >= policy.repeats) return undefined;
  const first = policy.steps[0]?.afterMinutes ?? 0;
  return { position: { pass: pass + 1, doneMinute: -1, dueMinute: first }, wait: policy.repeatAfterMinutes };
}
