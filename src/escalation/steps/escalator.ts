import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Alarm } from '../../alarms/alarm.entity';
import { isSuppressed } from '../../alarms/alarm-state';
import type { AlarmChange } from '../../alarms/alarm.events';
import { AlarmsService } from '../../alarms/alarms.service';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import { ClockWatch } from '../../platform/clock-watch';
import { Database } from '../../platform/database/database';
import { sql } from '../../platform/database/sql';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { SitesService } from '../../sites/sites.service';
import { ESCALATION_LANE } from '../escalation.jobs';
import { FollowUps } from '../notices/follow-ups';
import { Notifier } from '../notices/notifier';
import { PoliciesService } from '../policies/policies.service';
import type { Policy } from '../policies/policy.entity';
import {
  type Action,
  decide,
  type Happening,
  type Progress,
  type Situation,
  stepsAhead,
  unansweredAfter,
} from './course';
import { Escalation } from './escalation.entity';
import { StepRunner } from './step-runner';

type Case = Situation & { alarm: Alarm; policy: Policy };

/** Carries out what `decide` says of an open alarm. All of it happens under the alarm's lock, and so only once. */
@Injectable()
export class Escalator {
  private readonly deadlines: JobQueue<{ alarmId: number }>;

  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmsService,
    private readonly policies: PoliciesService,
    private readonly runner: StepRunner,
    private readonly followUps: FollowUps,
    private readonly notifier: Notifier,
    private readonly journal: AlarmJournal,
    private readonly clock: Clock,
    sites: SitesService,
    jobs: Jobs,
    clockWatch: ClockWatch,
  ) {
    this.deadlines = jobs.define('escalate', ({ alarmId }) => this.proceed(alarmId), ESCALATION_LANE);
    policies.changed.subscribe(() => this.review());
    // Another group may mean another policy.
    sites.saved.subscribe(async ({ site, before }) => before && before.group !== site.group && this.review(site.id));
    clockWatch.setBack.subscribe(() => this.review());
  }

  /** Somebody cannot take it on, so the next step that reaches anybody else runs now. Tells whether there was one. */
  async passOn(alarm: Alarm, contactId: number): Promise<boolean> {
    const before = await this.progressOf(alarm);
    if (!before) return false;
    const situation = await this.caseOf(alarm);
    for (const { steps, progress } of stepsAhead(before, situation)) {
      if (!(await this.runner.reachesOthers(steps, contactId))) continue;
      await this.handle({ ...progress, held: null }, 'time', situation, contactId);
      return true;
    }
    return this.runner.tellLastResort(alarm, { wave: before.wave, except: contactId });
  }

  async follow(change: AlarmChange): Promise<void> {
    const { alarm, from } = change;
    if (alarm.state === 'normal' || isSuppressed(alarm.state)) {
      if (!isSuppressed(from)) await this.database.repository(Escalation).delete({ alarmId: alarm.id });
      return;
    }
    const happening = happeningIn(change);
    if (!happening) return;
    await this.handle(
      happening === 'raised' ? null : await this.progressOf(alarm),
      happening,
      await this.caseOf(alarm),
    );
  }

  private async proceed(alarmId: number): Promise<void> {
    const alarm = await this.database
      .repository(Alarm)
      .findOne({ where: { id: alarmId }, lock: { mode: 'for_no_key_update' } });
    const progress = alarm && (await this.progressOf(alarm));
    if (!progress) return;
    // This job may be the one for `wakeAt`, and the next may be wanted at that very time.
    const isSpent = progress.wakeAt !== null && progress.wakeAt <= this.clock.now();
    await this.handle(isSpent ? { ...progress, wakeAt: null } : progress, 'time', await this.caseOf(alarm));
  }

  private async handle(before: Progress | null, happening: Happening, situation: Case, except?: number): Promise<void> {
    const { alarm } = situation;
    const decision = decide(before, happening, situation);
    const { progress } = decision;
    const unansweredAt = unansweredAfter(decision, situation);
    if (unansweredAt !== alarm.unansweredAt) await this.alarms.markUnanswered(alarm, unansweredAt);
    // First, since the wording of a notice depends on it.
    await this.database.repository(Escalation).upsert({ ...progress, alarmId: alarm.id }, ['alarmId']);
    for (const action of decision.actions) await this.carryOut(action, situation, { wave: progress.wave, except });
    if (progress.wakeAt && progress.wakeAt.getTime() !== before?.wakeAt?.getTime()) {
      await this.deadlines.addAt({ alarmId: alarm.id }, progress.wakeAt);
    }
  }

  private async carryOut(
    action: Action,
    { alarm, policy }: Case,
    call: { wave: number; except?: number },
  ): Promise<void> {
    switch (action.type) {
      case 'tell': {
        const entry = entryFor(action, policy);
        if (entry) await this.journal.add(alarm.id, entry.kind, entry);
        return this.runner.run(alarm, action.steps, call);
      }
      case 'tell-cleared':
        return this.followUps.tell(alarm, 'cleared');
      case 'keep-notices':
        await this.journal.add(alarm.id, 'held-off', { text: 'It keeps coming back, so people are told less often.' });
        return this.notifier.carryOver(alarm);
      case 'mark-unanswered':
        return this.journal.add(alarm.id, 'unanswered', {
          text: `The policy ${policy.name} has run out, and nobody has answered.`,
        });
    }
  }

  /** Plans anew, for a site's alarms or for all. */
  private review(siteId?: number): Promise<void> {
    return this.deadlines.addForEach(
      sql`SELECT jsonb_build_object('alarmId', id) AS payload FROM escalations JOIN alarms_view ON id = alarm_id
       WHERE ${siteId}::bigint IS NULL OR site_id = ${siteId}`,
    );
  }

  private progressOf({ id }: Alarm): Promise<Progress | null> {
    return this.database.repository(Escalation).findOneBy({ alarmId: id });
  }

  private async caseOf(alarm: Alarm): Promise<Case> {
    return { alarm, policy: await this.policies.policyFor(alarm), now: this.clock.now() };
  }
}

function happeningIn({ kind, from, annunciated, isNew }: AlarmChange): Happening | undefined {
  if (annunciated) return from === 'returned' ? 'back' : 'raised';
  if (kind === 'cleared' || kind === 'acknowledged') return kind;
  return isNew ? 'occurred' : undefined;
}

function entryFor(
  { why, position }: Action & { type: 'tell' },
  { name }: Policy,
): { kind: string; text?: string } | undefined {
  if (why === 'reminder') return { kind: 'reminded' };
  if (why === 'occurrence') return { kind: 'escalated', text: `${name}, since it has occurred again` };
  const repeat = position?.pass ? `, repeat ${position.pass}` : '';
  return position && { kind: 'escalated', text: `${name}, minute ${position.dueMinute}${repeat}` };
}
