import { HOUR, MINUTE } from '../../../libs/time';
import type { Alarm } from '../../alarms/alarm.entity';
import type { Step } from '../policies/policies.schema';
import type { Policy } from '../policies/policy.entity';
import type { Escalation } from './escalation.entity';

/* When people are told of an alarm, and of what. Nothing here reads a clock or the database. */

const FIRST_HOLD_OFF = 15 * MINUTE;
/** The hold-off doubles up to this, and starts anew when the cause has been quiet for as long. */
const LONGEST_HOLD_OFF = 4 * HOUR;
/** A cause that comes back more often than this is chattering. */
const FREE_COMEBACKS = 3;
/** After the last step, before the alarm counts as unanswered. */
const TIME_TO_ANSWER = 10 * MINUTE;

export type Progress = Omit<Escalation, 'alarmId'>;
type Position = Pick<Progress, 'pass' | 'doneMinute' | 'dueMinute'>;

/** `back`: after it had cleared. `occurred`: while it was present. `time`: nothing has happened to the alarm. */
export type Happening = 'raised' | 'back' | 'occurred' | 'cleared' | 'acknowledged' | 'time';

export type Action =
  /** `position` is given for a later step of the policy. */
  | { type: 'tell'; steps: Step[]; why: 'raised' | 'step' | 'occurrence' | 'reminder'; position?: Position }
  | { type: 'tell-cleared' }
  /** It is back, and nobody has heard that it was gone, so the links and codes that they have stay good. */
  | { type: 'keep-notices' }
  | { type: 'mark-unanswered' };

export interface Situation {
  alarm: Pick<Alarm, 'state' | 'priority' | 'unansweredAt'>;
  policy: Pick<Policy, 'steps' | 'repeats' | 'repeatAfterMinutes' | 'continuesWhenReturned' | 'reminderMinutes'>;
  now: Date;
}

export interface Decision {
  progress: Progress;
  actions: Action[];
}

const START: Position = { pass: 0, doneMinute: -1, dueMinute: 0 };
const after = (moment: Date, ms: number): Date => new Date(moment.getTime() + ms);

export function decide(before: Progress | null, happening: Happening, situation: Situation): Decision {
  const { now } = situation;
  const progress = before && happening !== 'raised' ? withoutFuture(before, now) : blank(now);
  let decision = react({ progress, actions: [] }, happening, situation);
  const due = deadlinesOf(decision.progress, situation).find(({ at }) => at <= now);
  if (due) decision = due.act(decision, situation);
  const alarm = { ...situation.alarm, unansweredAt: unansweredAfter(decision, situation) };
  const times = deadlinesOf(decision.progress, { ...situation, alarm }).map(({ at }) => at.getTime());
  return changed(decision, { wakeAt: times.length > 0 ? new Date(Math.min(...times)) : null });
}

/** A new occurrence starts the policy again, so that it has not run out any more. */
export function unansweredAfter({ actions }: Decision, { alarm, now }: Situation): Date | null {
  if (actions.some(({ type }) => type === 'mark-unanswered')) return now;
  return actions.some((action) => action.type === 'tell' && action.why !== 'reminder') ? null : alarm.unansweredAt;
}

/** The steps to come, once round the policy, each with the progress that makes it due now. */
export function stepsAhead(progress: Progress, { policy, now }: Situation): { steps: Step[]; progress: Progress }[] {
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

function blank(now: Date): Progress {
  const untold = { toldAt: null, toldCleared: false, held: null, wave: 0, comebacks: 0, retold: 0 };
  return { ...START, ...untold, dueAt: null, plannedAt: now, reportedAt: now, wakeAt: null };
}

/** After the clock was set back, a wait that began in what is now the future begins anew. */
function withoutFuture(progress: Progress, now: Date): Progress {
  const { plannedAt, dueAt, toldAt } = progress;
  const lead = Math.max(0, plannedAt.getTime() - now.getTime());
  const moved = { plannedAt: after(plannedAt, -lead), dueAt: dueAt && after(dueAt, -lead) };
  return { ...progress, ...moved, toldAt: toldAt && toldAt > now ? now : toldAt };
}

function react(decision: Decision, happening: Happening, situation: Situation): Decision {
  const { now, alarm } = situation;
  const { toldAt, comebacks } = decision.progress;
  switch (happening) {
    case 'raised':
      return runSteps(decision, situation, START, 'raised');
    case 'back':
      return comeBack(noteOccurrence(decision, now), situation);
    case 'occurred':
      if (alarm.state !== 'unacknowledged') return decision;
      return changed(noteOccurrence(decision, now), { held: toldAt && 'occurrence' });
    case 'cleared':
      // While it chatters, the last thing that people have heard is the alarm.
      return toldAt && comebacks >= FREE_COMEBACKS ? changed(decision, { held: 'cleared' }) : tellCleared(decision);
    case 'acknowledged':
      return changed(decision, { dueAt: null, held: null, toldAt: now });
    case 'time':
      return decision;
  }
}

function noteOccurrence(decision: Decision, now: Date): Decision {
  const { reportedAt } = decision.progress;
  const wasQuiet = !reportedAt || after(reportedAt, LONGEST_HOLD_OFF) <= now;
  return changed(decision, { reportedAt: now, ...(wasQuiet && { comebacks: 0, retold: 0 }) });
}

/** Whoever has heard that it is over hears at once that it is not. */
function comeBack(decision: Decision, situation: Situation): Decision {
  const { toldAt, toldCleared, comebacks, retold } = decision.progress;
  const counted = changed(decision, { comebacks: comebacks + 1 });
  if (toldAt && !toldCleared) return changed(counted, { held: 'occurrence' }, { type: 'keep-notices' });
  const told = tellAgain(counted, situation, 'raised');
  return comebacks < FREE_COMEBACKS ? changed(told, { retold }) : told;
}

interface Deadline {
  at: Date;
  act: (decision: Decision, situation: Situation) => Decision;
}

/** All that waits for a time. Of those that are due together, the first is done, which mostly serves for the rest. */
function deadlinesOf(progress: Progress, { alarm, policy }: Situation): Deadline[] {
  const { dueAt, toldAt, held, retold } = progress;
  const { state, priority, unansweredAt } = alarm;
  const deadlines: Deadline[] = [];
  const escalates = state === 'unacknowledged' || (state === 'returned' && policy.continuesWhenReturned);
  if (toldAt && held) {
    const at = after(toldAt, Math.min(FIRST_HOLD_OFF * 2 ** retold, LONGEST_HOLD_OFF));
    deadlines.push({ at, act: held === 'cleared' ? tellCleared : tellAgain });
  }
  if (dueAt && escalates)
    deadlines.push({ at: dueAt, act: (decision, situation) => runSteps(decision, situation, progress, 'step') });
  if (!toldAt || state === 'returned') return deadlines;
  if (!dueAt && escalates && !unansweredAt) {
    const markUnanswered = (decision: Decision): Decision => changed(decision, {}, { type: 'mark-unanswered' });
    deadlines.push({ at: after(toldAt, TIME_TO_ANSWER), act: markUnanswered });
  }
  const reminderMinutes = policy.reminderMinutes[priority];
  if (reminderMinutes !== null) deadlines.push({ at: after(toldAt, reminderMinutes * MINUTE), act: remind });
  return deadlines;
}

/** It keeps its place while steps are left, or an alarm that comes and goes would never get past the first step. */
function tellAgain(decision: Decision, situation: Situation, why: 'raised' | 'occurrence' = 'occurrence'): Decision {
  const { progress } = decision;
  const counted = changed(decision, { held: null, retold: progress.retold + 1 });
  if (!progress.dueAt) return runSteps(counted, situation, START, why);
  if (progress.dueAt <= situation.now) return runSteps(counted, situation, { ...progress, doneMinute: -1 }, 'step');
  return tell(counted, situation, { steps: stepsReached(situation.policy, progress), why });
}

function remind(decision: Decision, situation: Situation): Decision {
  const { policy } = situation;
  const reached = stepsReached(policy, decision.progress);
  const first = policy.steps.filter(({ afterMinutes }) => afterMinutes === policy.steps[0]?.afterMinutes);
  return tell(decision, situation, { steps: reached.length > 0 ? reached : first, why: 'reminder' });
}

function runSteps(
  decision: Decision,
  situation: Situation,
  at: Position,
  why: 'raised' | 'step' | 'occurrence',
): Decision {
  const { policy, now } = situation;
  const position = { pass: at.pass, doneMinute: at.doneMinute, dueMinute: at.dueMinute };
  const told = tell(decision, situation, {
    steps: stepsAt(policy, position),
    why,
    ...(why === 'step' && { position }),
  });
  const next = nextPosition(policy, position);
  if (!next) return changed(told, { ...position, doneMinute: position.dueMinute, dueAt: null, toldAt: now });
  // Counted from now, so that after downtime each person still gets their time to answer.
  return changed(told, { ...next.position, dueAt: after(now, next.wait * MINUTE), plannedAt: now });
}

function tell(decision: Decision, { alarm, now }: Situation, what: Omit<Action & { type: 'tell' }, 'type'>): Decision {
  if (what.steps.length === 0) return decision;
  // A step that goes on after the cause has gone says so.
  const told = { toldAt: now, wave: decision.progress.wave + 1, held: null, toldCleared: alarm.state === 'returned' };
  const steps = changed(decision, told, { type: 'tell', ...what });
  return decision.progress.held === 'cleared' ? tellCleared(steps) : steps;
}

function tellCleared(decision: Decision): Decision {
  return changed(decision, { held: null, toldCleared: true }, { type: 'tell-cleared' });
}

function changed({ progress, actions }: Decision, changes: Partial<Progress>, ...more: Action[]): Decision {
  return { progress: { ...progress, ...changes }, actions: [...actions, ...more] };
}

function stepsAt({ steps }: Situation['policy'], { doneMinute, dueMinute }: Position): Step[] {
  return steps.filter(({ afterMinutes }) => afterMinutes > doneMinute && afterMinutes <= dueMinute);
}

function stepsReached({ steps }: Situation['policy'], { pass, doneMinute }: Position): Step[] {
  return steps.filter(({ afterMinutes }) => pass > 0 || afterMinutes <= doneMinute);
}

function nextPosition(
  policy: Situation['policy'],
  { pass, dueMinute: minute }: Position,
): { position: Position; wait: number } | undefined {
  const dueMinute = policy.steps.find(({ afterMinutes }) => afterMinutes > minute)?.afterMinutes;
  if (dueMinute !== undefined) return { position: { pass, doneMinute: minute, dueMinute }, wait: dueMinute - minute };
  if (pass >= policy.repeats) return undefined;
  const first = policy.steps[0]?.afterMinutes ?? 0;
  return { position: { pass: pass + 1, doneMinute: -1, dueMinute: first }, wait: policy.repeatAfterMinutes };
}
