import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Clock, HOUR, MINUTE } from '../../../libs/time';
import { Alarm } from '../../alarms/alarm.entity';
import type { AlarmChange, ChangeKind } from '../../alarms/alarm.events';
import { MaintenanceService } from '../../alarms/suppression/maintenance.service';
import { isAboutRuleCommand } from '../../commands/command-alarms';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { Site } from '../../sites/site.entity';
import { AutomationRun } from '../run.entity';
import { AUTOMATION_ALARM, Runs, type Skip } from '../runs';
import { covers } from '../targets';
import { Rule } from './rule.entity';

interface Trigger extends Pick<AlarmChange, 'clearedBy'> {
  ruleId: number;
  alarmId: number;
  when: Rule['when'];
  /** When it happened at the site, as far as that is known; for a recheck, when the cool-down ends. */
  at: string;
  /** The fault came late, and may be over. */
  late?: boolean;
  /** For a recheck: the run whose cool-down it waits for. */
  afterRunId?: number;
}

const TRIGGERS: Partial<Record<ChangeKind, Rule['when']>> = {
  raised: 'raised',
  'raised-again': 'raised',
  cleared: 'cleared',
};

/** Sends a rule's command when its alarm changes. */
@Injectable()
export class RuleRunner {
  private readonly triggers: JobQueue<Trigger>;

  constructor(
    private readonly database: Database,
    private readonly runs: Runs,
    private readonly maintenance: MaintenanceService,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.triggers = jobs.define('run-rule', (trigger) => this.run(trigger));
  }

  /** Adds a job for each rule, so that one rule's failure does not undo another. */
  async notice({ alarm, kind, endedAt, clearedBy, mayBeOld, at: changedAt }: AlarmChange): Promise<void> {
    const when = TRIGGERS[kind];
    if (!when || mayBeOld || alarm.siteId === null) return;
    const rules = await this.database.rows<{ id: number }>(
      `SELECT id FROM rules WHERE enabled AND lower(alarm_name) = lower($1) AND "when" = $2
         AND (site_id = $3 OR "group" = (SELECT "group" FROM sites WHERE id = $3)) ORDER BY id`,
      [alarm.name, when, alarm.siteId],
    );
    const at = (when === 'raised' ? alarm.occurredAt : (endedAt ?? changedAt)).toISOString();
    const late = alarm.doubt === 'late-fault';
    for (const { id } of rules) await this.triggers.add({ ruleId: id, alarmId: alarm.id, when, at, clearedBy, late });
  }

  private async run(trigger: Trigger): Promise<void> {
    const { ruleId, alarmId, when } = trigger;
    const rule = await this.database
      .repository(Rule)
      .findOne({ where: { id: ruleId, when, enabled: true }, lock: { mode: 'for_key_share' } });
    const alarm = await this.database.repository(Alarm).findOneBy({ id: alarmId });
    if (!rule || !alarm?.siteId) return;
    const sourceId = alarm.siteId;
    // The rule may have been changed since it was set off.
    const source = await this.database.get(Site, sourceId, 'site');
    if (!covers(rule, source) || rule.alarmName.toLowerCase() !== alarm.name.toLowerCase()) return;
    const siteId = rule.targetSiteId ?? sourceId;
    await this.runs.attempt(
      { name: rule.name, ruleId, alarmId, siteId, dueAt: new Date(trigger.at) },
      rule.action,
      async () => {
        const earlier = await this.database
          .repository(AutomationRun)
          .find({ where: { ruleId, siteId, outcome: 'started' }, order: { at: 'DESC' }, take: rule.mostRunsPerHour });
        if (trigger.afterRunId !== undefined && trigger.afterRunId !== earlier[0]?.id) return 'done';
        return (await this.distrust(rule, alarm, sourceId, trigger)) ?? this.restrain(rule, earlier, trigger);
      },
    );
  }

  /** Why the alarm is no ground to act on. */
  private async distrust(
    rule: Rule,
    alarm: Alarm,
    siteId: number,
    { at, clearedBy, late }: Trigger,
  ): Promise<Skip | undefined> {
    if (isAboutRuleCommand(alarm) || alarm.key.startsWith(AUTOMATION_ALARM)) {
      return { reason: 'The alarm came of automation itself, and acting on it could start a loop.' };
    }
    if (await this.maintenance.isUnderway(siteId)) return { reason: 'The site with the alarm is out of service.' };
    if (late) return { reason: 'The alarm was reported late, and may be over.' };
    if (clearedBy === 'hindsight') return { reason: 'The alarm was over when the news of it arrived.' };
    if (clearedBy === 'edit') {
      // A pump that the alarm started is still running.
      return { reason: 'The alarm cleared only because its definition was changed or removed.', trouble: true };
    }
    const isActive = await this.database
      .repository(Alarm)
      .existsBy({ siteId, key: alarm.key, active: true, closedAt: IsNull() });
    if (isActive !== (rule.when === 'raised')) {
      return { reason: `The alarm has ${isActive ? 'come back' : 'cleared'} in the meantime.` };
    }
    const age = this.clock.since(new Date(at)) / MINUTE;
    return age > rule.maxAgeMinutes
      ? { reason: `The news is ${Math.round(age)} minutes old.`, trouble: true }
      : undefined;
  }

  /** Why it is too soon. `earlier` has the rule's last runs at this site, the newest first. */
  private async restrain(rule: Rule, earlier: AutomationRun[], trigger: Trigger): Promise<Skip | undefined> {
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
    return { reason, trouble: true };
  }
}
