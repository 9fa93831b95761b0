import { Injectable } from '@nestjs/common';
import { In, IsNull, Or } from 'typeorm';
import { Clock, HOUR, MINUTE } from '../../../libs/time';
import type { Alarm } from '../../alarms/alarm.entity';
import type { AlarmChange, ChangeKind } from '../../alarms/alarm.events';
import { AlarmsService } from '../../alarms/alarms.service';
import { MaintenanceService } from '../../alarms/suppression/maintenance.service';
import { RULE_COMMAND_ALARM } from '../../commands/command-store';
import { Database } from '../../platform/database/database';
import { type JobQueue, type Lane, LANE_NAMES } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { AutomationRun } from '../run.entity';
import { AUTOMATION_ALARM, AutomationRuns, RUN_TIME_LIMIT, type RunSkip } from '../automation-runs';
import { covers } from '../targets';
import { AutomationRule } from './rule.entity';

interface Trigger extends Pick<AlarmChange, 'clearedBy'> {
  ruleId: number;
  alarmId: number;
  when: AutomationRule['when'];
  /** When it happened at the site, as far as that is known; for a recheck, when the cool-down ends. */
  at: string;
  /** When Sitewire changed the alarm. A job that an earlier release has queued lacks it. */
  changedAt?: string;
  /** The fault was reported late, and may be over. */
  late?: boolean;
  /** For a recheck: the run whose cool-down it waits for. */
  afterRunId?: number;
}

const TRIGGERS: Partial<Record<ChangeKind, AutomationRule['when']>> = {
  raised: 'raised',
  'raised-again': 'raised',
  cleared: 'cleared',
};

/** It waits for the intake, since a message that is still unread may say that the alarm is over. */
const LANE: Lane = { name: 'automation-rules', waitsFor: LANE_NAMES.intake, timeLimitMs: RUN_TIME_LIMIT };

export function mayStartRule({ alarm, kind, mayBeOld }: AlarmChange): boolean {
  return kind in TRIGGERS && !mayBeOld && alarm.siteId !== null;
}

function watches(rule: AutomationRule, alarm: Alarm, site: Site | undefined): boolean {
  return site !== undefined && covers(rule, site) && rule.alarmName.toLowerCase() === alarm.name.toLowerCase();
}

function triggerOf({ id: ruleId, when }: AutomationRule, { alarm, endedAt, clearedBy, at }: AlarmChange): Trigger {
  const happenedAt = when === 'raised' ? alarm.occurredAt : (endedAt ?? at);
  const times = { at: happenedAt.toISOString(), changedAt: at.toISOString() };
  return { ruleId, alarmId: alarm.id, when, ...times, clearedBy, late: alarm.doubt === 'late-fault' };
}

/** Sends a rule's command when its alarm changes. */
@Injectable()
export class AutomationRuleRunner {
  private readonly triggers: JobQueue<Trigger>;

  constructor(
    private readonly database: Database,
    private readonly runs: AutomationRuns,
    private readonly sites: SitesService,
    private readonly alarms: AlarmsService,
    private readonly maintenance: MaintenanceService,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.triggers = jobs.define('run-rule', (trigger) => this.run(trigger), LANE);
  }

  /** Adds a job for each rule and change, so that one rule's failure does not undo another. */
  async queueRuns(changes: AlarmChange[]): Promise<void> {
    const wanted = changes.filter(mayStartRule);
    const siteIds = wanted.map(({ alarm }) => alarm.siteId);
    const rules = await this.database
      .repository(AutomationRule)
      .find({ where: { enabled: true, siteId: Or(In(siteIds), IsNull()) }, order: { id: 'ASC' } });
    if (rules.length === 0) return;
    const sites = await this.sites.withIds(siteIds);
    const jobs = wanted.flatMap((change) =>
      rules
        .filter((rule) => rule.when === TRIGGERS[change.kind])
        .filter((rule) => watches(rule, change.alarm, sites.get(change.alarm.siteId)))
        .map((rule) => ({ payload: triggerOf(rule, change) })),
    );
    await this.triggers.addAll(jobs);
  }

  /** The job may run long after the change, so it checks the rule and the alarm as they are now. */
  private async run(trigger: Trigger): Promise<void> {
    const { ruleId, alarmId, when, afterRunId } = trigger;
    const rule = await this.database
      .repository(AutomationRule)
      .findOne({ where: { id: ruleId, when, enabled: true }, lock: { mode: 'for_key_share' } });
    const [alarm] = await this.alarms.withIds([alarmId]);
    if (!rule || !alarm?.siteId) return;
    const sourceId = alarm.siteId;
    if (!watches(rule, alarm, (await this.sites.withIds([sourceId])).get(sourceId))) return;
    const siteId = rule.targetSiteId ?? sourceId;
    const request = { name: rule.name, ruleId, alarmId, siteId, dueAt: new Date(trigger.at) };
    await this.runs.attempt(request, rule.action, async () => {
      const earlier = await this.database
        .repository(AutomationRun)
        .find({ where: { ruleId, siteId, outcome: 'started' }, order: { at: 'DESC' }, take: rule.mostRunsPerHour });
      if (afterRunId !== undefined && afterRunId !== earlier[0]?.id) return 'done';
      if (await this.hasActedSince(trigger, alarm, earlier)) {
        return { reason: 'The rule has already sent its command since this change of the alarm.' };
      }
      return (await this.checkAlarm(rule, alarm, sourceId, trigger)) ?? this.checkRate(rule, earlier, trigger);
    });
  }

  /** True for an event that is handled twice, and for the second of two changes that both waited in the queue. */
  private async hasActedSince({ changedAt }: Trigger, alarm: Alarm, earlier: AutomationRun[]): Promise<boolean> {
    // A run in the future means that the clock was set back, so its time proves nothing.
    const since = earlier.filter(({ at }) => changedAt && at >= new Date(changedAt) && at <= this.clock.now());
    const theirAlarms = await this.alarms.withIds(since.flatMap(({ alarmId }) => alarmId ?? []));
    return theirAlarms.some(({ siteId, key }) => siteId === alarm.siteId && key === alarm.key);
  }

  /** Why this alarm must not move machinery, if there is a reason. */
  private async checkAlarm(
    rule: AutomationRule,
    alarm: Alarm,
    siteId: number,
    { at, clearedBy, late }: Trigger,
  ): Promise<RunSkip | undefined> {
    if (alarm.key.startsWith(RULE_COMMAND_ALARM) || alarm.key.startsWith(AUTOMATION_ALARM)) {
      return { reason: 'The alarm was caused by automation itself, and acting on it could start a loop.' };
    }
    if (await this.maintenance.isUnderway(siteId)) return { reason: 'The site with the alarm is out of service.' };
    if (late) return { reason: 'The alarm was reported late, and may be over.' };
    if (clearedBy === 'hindsight') return { reason: 'The alarm was over when the news of it arrived.' };
    if (clearedBy === 'edit') {
      // People must be told, since a pump that the alarm started may still be running.
      return { reason: 'The alarm cleared only because its definition was changed or removed.', raisesAlarm: true };
    }
    const isActive = (await this.alarms.activeOf(siteId)).some(({ key }) => key === alarm.key);
    if (isActive !== (rule.when === 'raised')) {
      return { reason: `The alarm has ${isActive ? 'come back' : 'cleared'} in the meantime.` };
    }
    const age = this.clock.since(new Date(at)) / MINUTE;
    return age > rule.maxAgeMinutes
      ? { reason: `The news is ${Math.round(age)} minutes old.`, raisesAlarm: true }
      : undefined;
  }

  /** Why it is too soon for another run, if it is. `earlier` has the rule's last runs at this site, the newest first. */
  private async checkRate(
    rule: AutomationRule,
    earlier: AutomationRun[],
    trigger: Trigger,
  ): Promise<RunSkip | undefined> {
    const [last] = earlier;
    const coolAt = last && new Date(last.at.getTime() + rule.coolDownMinutes * MINUTE);
    if (last && coolAt && coolAt > this.clock.now()) {
      const reason = `It ran less than ${rule.coolDownMinutes} minutes ago.`;
      if (rule.afterCoolDown === 'wait') return { reason };
      await this.triggers.add({ ...trigger, at: coolAt.toISOString(), afterRunId: last.id }, coolAt);
      return { reason: `${reason} It will look again when that time is over.` };
    }
    if (earlier.filter(({ at }) => this.clock.since(at) < HOUR).length < rule.mostRunsPerHour) return undefined;
    const reason = `It has run ${rule.mostRunsPerHour} times within an hour, which looks like a loop or a chattering alarm.`;
    return { reason, raisesAlarm: true };
  }
}
