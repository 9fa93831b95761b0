import { Injectable } from '@nestjs/common';
import type { Alarm } from '../../alarms/alarm.entity';
import type { AlarmChange } from '../../alarms/alarm.events';
import { isSuppressed } from '../../alarms/alarm-state';
import { AlarmsService } from '../../alarms/alarms.service';
import { ClockWatch } from '../../platform/clock-watch';
import { Jobs } from '../../platform/jobs/jobs';
import { SitesService } from '../../sites/sites.service';
import type { EscalationBatch } from '../escalation-batch';
import { EscalationStore } from '../escalation-store';
import { ESCALATE } from '../escalation.jobs';
import { openEscalations } from '../escalation.queries';
import { followUp, followUpChange } from '../notices/follow-ups';
import { Notifier } from '../notices/notifier';
import { awaitsAnswer, compareVersions, lastSeenBy } from './alarm-order';
import {
  decide,
  type EscalationAction,
  type EscalationInput,
  type EscalationProgress,
  noProgress,
  stepsAhead,
  unansweredAfter,
} from './escalation-rules';
import { reachesOthers, runEscalationSteps, type StepOrder, tellLastResort } from './run-steps';

interface Occasion {
  batch: EscalationBatch;
  /** The alarm as it is now, locked. */
  current: Alarm;
  /** The event, whose snapshot may be older than `current`. A deadline has none. */
  change?: Pick<AlarmChange, 'alarm' | 'at'>;
  /** The contact who has just declined. */
  except?: number;
}

/** Carries out what `decide` says about an alarm. It all happens under the alarm's lock, and so only once. */
@Injectable()
export class Escalator {
  constructor(
    private readonly alarms: AlarmsService,
    private readonly store: EscalationStore,
    private readonly notifier: Notifier,
    sites: SitesService,
    jobs: Jobs,
    clockWatch: ClockWatch,
  ) {
    jobs.handle(ESCALATE, ({ alarmId }) => this.meetDeadline(alarmId));
    const planAnew = (siteId?: number): Promise<void> => jobs.queue(ESCALATE).addForEach(openEscalations(siteId));
    // Another group may mean another policy.
    sites.saved.subscribe(async ({ site, before }) => before && before.group !== site.group && planAnew(site.id));
    clockWatch.setBack.subscribe(() => planAnew());
  }

  async followChanges(changes: AlarmChange[]): Promise<void> {
    const ids = changes.map(({ alarm }) => alarm.id);
    const alarms = await this.alarms.withIds(ids, { lock: true });
    const batch = await this.store.load(alarms);
    for (const change of changes) {
      // It is missing if its site has been removed since.
      const current = alarms.find(({ id }) => id === change.alarm.id);
      if (current) await this.follow(batch, current, change);
    }
    await this.notifier.commit(batch);
  }

  /**
   * A contact has declined these locked alarms, so for each the next step that reaches anybody else runs now.
   * Tells whether all of them reached somebody.
   */
  async passOn(alarms: Alarm[], except: number): Promise<boolean> {
    const batch = await this.store.load(alarms);
    let reachedAll = true;
    for (const alarm of alarms) {
      const before = batch.escalationOf(alarm.id) ?? noProgress(batch.now);
      const ahead = stepsAhead(before, batch.policyOf(alarm), batch.now);
      const next = ahead.find(({ steps }) => reachesOthers(batch, steps, except));
      if (next) await this.apply({ ...next.progress, held: null }, 'time', { batch, current: alarm, except });
      else if (!tellLastResort(batch, { alarm, kind: 'alarm', wave: before.wave, except })) reachedAll = false;
    }
    await this.notifier.commit(batch);
    return reachedAll;
  }

  private async follow(batch: EscalationBatch, current: Alarm, change: AlarmChange): Promise<void> {
    const { alarm, kind, from, annunciated, at } = change;
    const seen = lastSeenBy(batch.escalationOf(alarm.id));
    const order = compareVersions(alarm, seen);
    // This event has failed before, and a later one has done its work meanwhile.
    if (order < 0 || (order === 0 && alarm.state !== from)) return;
    const apply = (input: EscalationInput, snapshot = alarm): Promise<void> => {
      const before = input === 'raised' ? undefined : batch.escalationOf(alarm.id);
      return this.apply(before, input, { batch, current, change: { alarm: snapshot, at } });
    };

    if (annunciated) return apply(from === 'returned' && awaitsAnswer(seen.state) ? 'back' : 'raised');
    // The event that began this round has failed and waits for its next try. People must first be told of the fault.
    if (alarm.round > seen.round && awaitsAnswer(alarm.state)) {
      await apply(seen.state === 'returned' ? 'back' : 'raised', { ...alarm, state: 'unacknowledged', active: true });
      if (kind !== 'cleared') return;
    }
    followUpChange(batch, change);
    if (alarm.state === 'normal' || isSuppressed(alarm.state)) {
      // The row stays, so that an earlier event that comes late cannot start the escalation again.
      const ended = { alarmId: alarm.id, seenRound: alarm.round, seenState: alarm.state };
      batch.saveEscalation({ ...noProgress(batch.now), ...ended });
    } else await apply(kind === 'cleared' || kind === 'acknowledged' ? kind : 'occurred');
  }

  private async meetDeadline(alarmId: number): Promise<void> {
    const [current] = await this.alarms.withIds([alarmId], { lock: true });
    if (!current || current.state === 'normal' || isSuppressed(current.state)) return;
    const batch = await this.store.load([current]);
    const stored = batch.escalationOf(alarmId);
    if (!stored) return;
    // A `wakeAt` that is due has used up its job. It is forgotten, so that a new job is added even for the same time.
    const before = stored.wakeAt && stored.wakeAt <= batch.now ? { ...stored, wakeAt: null } : stored;
    // If the alarm has changed, its event is on the way. Handling that event does whatever is still due.
    if (compareVersions(current, lastSeenBy(stored)) > 0) batch.saveEscalation(before);
    else await this.apply(before, 'time', { batch, current });
    await this.notifier.commit(batch);
  }

  private async apply(
    before: EscalationProgress | undefined,
    input: EscalationInput,
    occasion: Occasion,
  ): Promise<void> {
    const { batch, current, change, except } = occasion;
    const snapshot = change?.alarm ?? current;
    const isOutdated = compareVersions(snapshot, current) < 0;
    const alarm = { ...snapshot, unansweredAt: isOutdated ? null : current.unansweredAt };
    const context = { alarm, policy: batch.policyOf(alarm), now: batch.now, isOutdated, isPresentNow: current.active };
    const plan = decide(before, input, context);
    const { wave, wakeAt } = plan.progress;
    alarm.unansweredAt = unansweredAfter(plan, context);
    if (!isOutdated && alarm.unansweredAt !== current.unansweredAt) {
      await this.alarms.markUnanswered(current, alarm.unansweredAt);
    }

    const earlier = lastSeenBy(batch.escalationOf(alarm.id));
    const seen = change ? alarm : earlier;
    // Before the notices, since their wording depends on it.
    batch.saveEscalation({ ...plan.progress, alarmId: alarm.id, seenRound: seen.round, seenState: seen.state });
    const order: StepOrder = {
      // If somebody has dealt with the alarm meanwhile, the notice says so.
      alarm: awaitsAnswer(current.state) ? alarm : { ...current, round: alarm.round, unansweredAt: null },
      kind: alarm.state === 'acknowledged' ? 'reminder' : 'alarm',
      raisedAt: change?.at,
      wave,
      except,
    };
    for (const action of plan.actions) {
      if (action.type === 'tell') tellSteps(batch, action, order, context.policy.name);
      else if (action.type === 'tell-cleared') followUp(batch, { alarm, kind: 'cleared' });
      else if (action.type === 'keep-notices') {
        batch.note(alarm.id, 'held-off', 'It keeps coming back, so people are told less often.');
        batch.carryOver(alarm, earlier.round);
      } else
        batch.note(alarm.id, 'unanswered', `The policy ${context.policy.name} has run out, and nobody has answered.`);
    }
    if (wakeAt && wakeAt.getTime() !== before?.wakeAt?.getTime()) {
      batch.addJob(ESCALATE, { alarmId: alarm.id }, { runAt: wakeAt, isFixed: true });
    }
  }
}

function tellSteps(
  batch: EscalationBatch,
  { steps, why, position }: EscalationAction & { type: 'tell' },
  order: StepOrder,
  policyName: string,
): void {
  const { id } = order.alarm;
  if (why === 'reminder') batch.note(id, 'reminded');
  else if (why === 'occurrence') batch.note(id, 'escalated', `${policyName}, since it has occurred again`);
  else if (position) {
    const repeat = position.pass > 0 ? `, repeat ${position.pass}` : '';
    batch.note(id, 'escalated', `${policyName}, minute ${position.dueMinute}${repeat}`);
  }
  runEscalationSteps(batch, steps, order);
}
