import { Injectable } from '@nestjs/common';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { AlarmsService } from '../../alarms/alarms.service';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { RecurringTasks } from '../../platform/recurring-tasks';
import type { DeviceFault } from '../link-protocol';
import { SiteLink } from '../links/link.entity';

/** What is to be said of a link or its line: the problem, or null once it works. */
export interface HealthNews {
  site?: string | null;
  line?: string | null;
}

const LINK = 'link';
const CONDITION = 'device:';
const UNATTENDED = 'unattended:';
/** Longer than a restart or a take-over. */
const GRACE = 30 * SECOND;

/** The alarms of links, of lines and of the devices on them. Each method joins the transaction that is under way. */
@Injectable()
export class LinkAlarms {
  private readonly secondLooks: JobQueue<{ leases: string[] }>;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly alarms: AlarmsService,
    private readonly clock: Clock,
    jobs: Jobs,
    tasks: RecurringTasks,
  ) {
    this.secondLooks = jobs.define('raise-unattended-lines', ({ leases }) => this.raiseUnattended(leases));
    tasks.onOneServer('find-unattended-lines', MINUTE, () => this.findUnattended());
  }

  async tell({ id: siteId, lineName }: SiteLink, { site, line }: HealthNews): Promise<void> {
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
    for (const trouble of present) await this.alarms.track({ ...trouble, siteId, key: CONDITION + trouble.key }, true);
  }

  async noteEvent(siteId: number, event: DeviceFault): Promise<void> {
    await this.alarms.raise({ ...event, siteId, key: `device-event:${event.key}`, ends: 'on-acknowledgement' });
  }

  /** For a link that is polled no more, since nothing else would ever clear its alarms. */
  async withdraw(link: SiteLink): Promise<void> {
    const inUse = await this.database.repository(SiteLink).existsBy({ lineName: link.lineName, enabled: true });
    await this.tell(link, { site: null, line: inUse ? undefined : null });
    await this.setConditions(link.id, []);
  }

  /** Lines whose server or modem is gone have nobody to find them failing. */
  private async unattended(): Promise<{ lease: string; sites: number }[]> {
    const all = await this.database.rows<{ lease: string; sites: number }>(
      'SELECT lease, count(*) AS sites FROM site_links WHERE enabled GROUP BY lease',
    );
    if (all.length === 0) return [];
    const held = await this.coordination.heldAnywhere(all.map(({ lease }) => lease));
    return all.filter(({ lease }) => !held.has(lease));
  }

  private async findUnattended(): Promise<void> {
    const leases = (await this.unattended()).map(({ lease }) => lease);
    if (leases.length > 0) await this.secondLooks.add({ leases }, this.clock.fromNow(GRACE));
    for (const { key } of await this.alarms.activeOf(null)) {
      if (key.startsWith(UNATTENDED) && !leases.includes(key.slice(UNATTENDED.length)))
        await this.alarms.clear({ siteId: null, key });
    }
  }

  private async raiseUnattended(leases: string[]): Promise<void> {
    for (const { lease, sites } of await this.unattended()) {
      if (!leases.includes(lease)) continue;
      const alarm = { siteId: null, key: UNATTENDED + lease, name: `No running server has ${lease}` };
      await this.alarms.track({ ...alarm, priority: 'critical', detail: `Links that depend on it: ${sites}.` }, true);
    }
  }
}
