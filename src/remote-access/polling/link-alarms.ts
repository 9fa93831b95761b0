import { Injectable } from '@nestjs/common';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { AlarmsService } from '../../alarms/alarms.service';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { storable } from '../../platform/text';
import type { DeviceFault } from '../link-protocol';
import { SiteLink } from '../links/link.entity';
import { type LeaseInUse, leasesInUse } from '../remote-access.queries';

/** For the site's link and for its line: the problem, null if it works again, or missing if nothing has changed. */
export interface HealthChange {
  site?: string | null;
  line?: string | null;
}

const LINK = 'link';
const CONDITION = 'device:';
const UNATTENDED = 'unattended:';
/** A lease must be free for this long before it raises an alarm. A restart or a take-over takes less. */
const GRACE = 30 * SECOND;

/** The alarms of links, of lines and of the devices on them. Each method joins the transaction that is under way. */
@Injectable()
export class LinkAlarms {
  private readonly rechecks: JobQueue<{ leases: string[] }>;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly alarms: AlarmsService,
    private readonly clock: Clock,
    jobs: Jobs,
    tasks: RecurringTasks,
  ) {
    this.rechecks = jobs.define('raise-unattended-lines', ({ leases }) => this.raiseUnattended(leases));
    tasks.onOneServer('find-unattended-lines', MINUTE, () => this.findUnattended());
  }

  async setHealth({ id: siteId, lineName }: SiteLink, { site, line }: HealthChange): Promise<void> {
    if (site !== undefined) {
      const alarm = { siteId, key: LINK, name: 'Link has failed', detail: site ?? undefined };
      await this.alarms.track({ ...alarm, priority: 'high' }, site !== null);
    }
    if (line !== undefined) {
      const alarm = {
        siteId: null,
        key: `line:${lineName}`,
        name: `Line ${lineName} has failed`,
        detail: line ?? undefined,
      };
      await this.alarms.track({ ...alarm, priority: 'critical' }, line !== null);
    }
  }

  async setConditions(siteId: number, present: DeviceFault[]): Promise<void> {
    const keys = present.map(({ key }) => CONDITION + key);
    for (const { key } of await this.alarms.activeOf(siteId)) {
      if (key.startsWith(CONDITION) && !keys.includes(key)) await this.alarms.clear({ siteId, key });
    }
    for (const fault of present) await this.alarms.track({ ...fault, siteId, key: CONDITION + fault.key }, true);
  }

  async noteEvent(siteId: number, event: DeviceFault): Promise<void> {
    await this.alarms.raise({ ...event, siteId, key: `device-event:${event.key}`, ends: 'on-acknowledgement' });
  }

  /** It stays until somebody acknowledges it, because the values of those polls are lost even if later ones are stored. */
  async raiseUnstored(siteId: number, problem: string): Promise<void> {
    const detail = storable(`Its polled values are lost, and no alarm rule sees them. The error: ${problem}`);
    const alarm = { siteId, key: 'polls-not-stored', name: 'Polls cannot be stored', detail };
    await this.alarms.track({ ...alarm, priority: 'high', ends: 'on-acknowledgement' }, true);
  }

  /** Clears the alarms of a link that is no longer polled, since nothing else would ever clear them. */
  async withdraw(link: SiteLink): Promise<void> {
    const inUse = await this.database.repository(SiteLink).existsBy({ lineName: link.lineName, enabled: true });
    await this.setHealth(link, { site: null, line: inUse ? undefined : null });
    await this.setConditions(link.id, []);
  }

  /** The leases that no server holds. Nobody polls their lines, so no failed poll would ever raise an alarm. */
  private async unattended(): Promise<LeaseInUse[]> {
    const all = await this.database.all(leasesInUse());
    if (all.length === 0) return [];
    const held = await this.coordination.heldAnywhere(all.map(({ lease }) => lease));
    return all.filter(({ lease }) => !held.has(lease));
  }

  private async findUnattended(): Promise<void> {
    const leases = (await this.unattended()).map(({ lease }) => lease);
    if (leases.length > 0) await this.rechecks.add({ leases }, this.clock.fromNow(GRACE));
    for (const { key } of await this.alarms.activeOf(null)) {
      if (key.startsWith(UNATTENDED) && !leases.includes(key.slice(UNATTENDED.length)))
        await this.alarms.clear({ siteId: null, key });
    }
  }

  private async raiseUnattended(leases: string[]): Promise<void> {
    for (const { lease, links } of await this.unattended()) {
      if (!leases.includes(lease)) continue;
      const alarm = { siteId: null, key: UNATTENDED + lease, name: `No running server has ${lease}` };
      await this.alarms.track({ ...alarm, priority: 'critical', detail: `Links that depend on it: ${links}.` }, true);
    }
  }
}
