import { Injectable } from '@nestjs/common';
import { Clock, SECOND } from '../../libs/time';
import { AlarmsService } from '../alarms/alarms.service';
import { MaintenanceService } from '../alarms/suppression/maintenance.service';
import { CommandsService } from '../commands/commands.service';
import { Database } from '../platform/database/database';
import { Refusal } from '../platform/errors';
import { mapPage, type Page, paginate } from '../platform/http';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { AuditService } from '../users/audit/audit.service';
import type { AutomationAction, RunQuery, RunView } from './automation.schema';
import { AutomationSwitch } from './automation-switch';
import { AutomationRun } from './run.entity';

type RunRequest = Pick<AutomationRun, 'name' | 'siteId' | 'dueAt'> &
  Partial<Pick<AutomationRun, 'scheduleId' | 'ruleId' | 'alarmId' | 'slot'>>;

/** Why a run sends nothing. `raisesAlarm` is set if people have to be told. */
export interface RunSkip {
  reason: string;
  raisesAlarm?: boolean;
}

/** Called while the site is locked. `done` skips without a log entry, for a run that is logged or no longer wanted. */
type SkipCheck = (site: Site) => Promise<RunSkip | 'done' | undefined>;

/** A run that hangs has locked its site, and that site's next alarm would wait for it. So it is ended after this. */
export const RUN_TIME_LIMIT = 10 * SECOND;

/** Begins the key of an alarm about automation itself. Such an alarm starts no rule. */
export const AUTOMATION_ALARM = 'automation:';

/** Sends the command of a schedule or a rule unless something forbids it, and logs each run. */
@Injectable()
export class AutomationRuns {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly commands: CommandsService,
    private readonly automation: AutomationSwitch,
    private readonly maintenance: MaintenanceService,
    private readonly alarms: AlarmsService,
    private readonly audit: AuditService,
    private readonly clock: Clock,
  ) {}

  /** Runs in a job's transaction, so the command, the log and the end of the job are committed together. */
  async attempt(request: RunRequest, action: AutomationAction, check: SkipCheck): Promise<void> {
    const { paused } = await this.automation.hold();
    const site = await this.sites.lock(request.siteId);
    if (!site) return;
    const found = await check(site);
    if (found === 'done') return;
    const skip = (await this.generalSkip(paused, request.siteId)) ?? found;
    const result = skip ? ({ outcome: 'skipped', reason: skip.reason } as const) : await this.send(request, action);
    await this.database.repository(AutomationRun).insert({ ...request, ...result, at: this.clock.now() });
    if (result.outcome === 'refused' || skip?.raisesAlarm) await this.raise(request, result.reason ?? undefined);
  }

  async list({ limit, cursor, ...filters }: RunQuery): Promise<Page<RunView>> {
    const query = this.database.repository(AutomationRun).createQueryBuilder('run').where(filters);
    const found = await paginate(query, { limit, cursor });
    const names = await this.sites.namesOf(found.items);
    const states = await this.commands.statesOf(found.items.flatMap(({ commandId }) => commandId ?? []));
    return mapPage(found, (run) => ({
      ...run,
      siteName: names.get(run.siteId) ?? '',
      commandState: states.get(run.commandId) ?? null,
    }));
  }

  private async generalSkip(paused: boolean, siteId: number): Promise<RunSkip | undefined> {
    if (paused) return { reason: 'Automation is paused.' };
    // Somebody may be working on the machine.
    return (await this.maintenance.isUnderway(siteId)) ? { reason: 'The site is out of service.' } : undefined;
  }

  private async send(
    request: RunRequest,
    action: AutomationAction,
  ): Promise<Pick<AutomationRun, 'outcome'> & Partial<AutomationRun>> {
    const source = { origin: request.ruleId ? 'rule' : 'schedule', requestedBy: titleOf(request) } as const;
    try {
      const { id, siteId, summary } = await this.database.savepoint(() =>
        this.commands.send({ siteId: request.siteId, action }, source),
      );
      const entry = { action: 'Send a command', target: `/commands/${id}`, details: { siteId, summary } };
      await this.audit.record({ actor: source.requestedBy, ...entry });
      return { outcome: 'started', commandId: id };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { outcome: 'refused', reason: error.message };
    }
  }

  private async raise(request: RunRequest, detail?: string): Promise<void> {
    await this.alarms.raise({
      siteId: request.siteId,
      key: AUTOMATION_ALARM + (request.ruleId ? `rule:${request.ruleId}` : `schedule:${request.scheduleId}`),
      name: `${titleOf(request)} did not run`,
      priority: 'high',
      ends: 'on-acknowledgement',
      detail,
    });
  }
}

const titleOf = ({ ruleId, name }: RunRequest): string => `${ruleId ? 'Rule' : 'Schedule'} "${name}"`;
