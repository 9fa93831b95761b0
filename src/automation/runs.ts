import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Clock } from '../../libs/time';
import { AlarmsService } from '../alarms/alarms.service';
import { MaintenanceService } from '../alarms/suppression/maintenance.service';
import { Command } from '../commands/command.entity';
import { CommandsService } from '../commands/commands.service';
import { Database } from '../platform/database/database';
import { Refusal } from '../platform/errors';
import { mapPage, type Page, paginate } from '../platform/http';
import { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { AuditService } from '../users/audit/audit.service';
import type { AutomationAction, RunQuery, RunView } from './automation.schema';
import { AutomationSwitch } from './automation-switch';
import { AutomationRun } from './run.entity';

export type Occasion = Pick<AutomationRun, 'name' | 'siteId' | 'dueAt'> &
  Partial<Pick<AutomationRun, 'scheduleId' | 'ruleId' | 'alarmId' | 'slot'>>;

/** Why a run is not to be made; `trouble` if people have to hear of it. */
export interface Skip {
  reason: string;
  trouble?: boolean;
}

/** Asked while the site's row is held. `done` leaves no trace, for a run that is in the log already. */
export type Objection = () => Promise<Skip | 'done' | undefined>;

/** The alarms of automation's own troubles, which set off no rule. */
export const AUTOMATION_ALARM = 'automation:';

/** The way that every schedule and rule takes to a command, and the log of it. */
@Injectable()
export class Runs {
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

  /** Runs in a job's transaction, so the command, the log and the end of the job are one change. */
  async attempt(occasion: Occasion, action: AutomationAction, objection: Objection): Promise<void> {
    const { paused } = await this.automation.hold();
    const where = { id: occasion.siteId };
    if (!(await this.database.repository(Site).findOne({ where, lock: { mode: 'for_no_key_update' } }))) return;
    const objected = await objection();
    if (objected === 'done') return;
    const skip = (await this.standstill(paused, occasion.siteId)) ?? objected;
    const result = skip ? ({ outcome: 'skipped', reason: skip.reason } as const) : await this.send(occasion, action);
    await this.database.repository(AutomationRun).insert({ ...occasion, ...result, at: this.clock.now() });
    if (result.outcome === 'refused' || skip?.trouble) await this.raise(occasion, result.reason ?? undefined);
  }

  async list({ limit, cursor, ...filters }: RunQuery): Promise<Page<RunView>> {
    const query = this.database.repository(AutomationRun).createQueryBuilder('run').where(filters);
    const found = await paginate(query, { limit, cursor });
    const names = await this.sites.namesOf(found.items);
    const commands = await this.database.repository(Command).find({
      select: { id: true, state: true },
      where: { id: In(found.items.flatMap(({ commandId }) => commandId ?? [])) },
    });
    const states = new Map<number | null, Command['state']>(commands.map(({ id, state }) => [id, state]));
    return mapPage(found, (run) => ({
      ...run,
      siteName: names.get(run.siteId) ?? '',
      commandState: states.get(run.commandId) ?? null,
    }));
  }

  private async standstill(paused: boolean, siteId: number): Promise<Skip | undefined> {
    if (paused) return { reason: 'Automation is paused.' };
    // Somebody may have their hands in the machine.
    return (await this.maintenance.isUnderway(siteId)) ? { reason: 'The site is out of service.' } : undefined;
  }

  private async send(
    occasion: Occasion,
    action: AutomationAction,
  ): Promise<Pick<AutomationRun, 'outcome'> & Partial<AutomationRun>> {
    const source = { origin: occasion.ruleId ? 'rule' : 'schedule', requestedBy: titleOf(occasion) } as const;
    try {
      const { id, siteId, summary } = await this.database.savepoint(() =>
        this.commands.send({ siteId: occasion.siteId, action }, source),
      );
      const deed = { action: 'Send a command', target: `/commands/${id}`, details: { siteId, summary } };
      await this.audit.record({ actor: source.requestedBy, ...deed });
      return { outcome: 'started', commandId: id };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { outcome: 'refused', reason: error.message };
    }
  }

  private async raise(occasion: Occasion, detail?: string): Promise<void> {
    await this.alarms.raise({
      siteId: occasion.siteId,
      key: AUTOMATION_ALARM + (occasion.ruleId ? `rule:${occasion.ruleId}` : `schedule:${occasion.scheduleId}`),
      name: `${titleOf(occasion)} did not run`,
      priority: 'high',
      ends: 'on-acknowledgement',
      detail,
    });
  }
}

const titleOf = ({ ruleId, name }: Occasion): string => `${ruleId ? 'Rule' : 'Schedule'} "${name}"`;
