import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { PriorityLock } from '../../../libs/exchange';
import { Clock, SECOND } from '../../../libs/time';
import { Coordination, type Lease } from '../../platform/database/coordination';
import { Database, isOutage } from '../../platform/database/database';
import { Unavailable } from '../../platform/errors';
import { Lifecycle } from '../../platform/lifecycle';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Installation } from '../../platform/settings/installation';
import { ServerName } from '../../platform/settings/server-name';
import { Wakeable } from '../../platform/wakeable';
import { isNetworkLease, portsLease } from '../links/line-place';
import { LinkPlans } from '../links/link-plans';
import { Recorder } from '../polling/recorder';
import { type Placed, RunningLines } from './running-lines';

/** How long a group that was given up is left for the server that asked for it. */
const LEFT_FOR = 10 * SECOND;

/** Decides which lines fall to this server, and takes over the network lines that another has left. */
@Injectable()
export class LineFleet implements OnModuleDestroy {
  private readonly leases = new Map<string, Lease>();
  private readonly cededAt = new Map<string, Date>();
  private readonly turns = new PriorityLock();
  private readonly stopping = new AbortController();
  private readonly roll: Wakeable;
  /** The leases that links name, and those of them whose links have been read. */
  private named: string[] = [];
  private loaded = '';
  private timeZone?: string;
  private stale = true;
  private serving = false;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly plans: LinkPlans,
    private readonly lines: RunningLines,
    private readonly recorder: Recorder,
    private readonly installation: Installation,
    private readonly serverName: ServerName,
    private readonly clock: Clock,
    lifecycle: Lifecycle,
    tasks: RecurringTasks,
  ) {
    const logger = new Logger('Lines');
    const roll = async (): Promise<void> => {
      await this.catchUp();
      // An import changes thousands of links, and each look at them costs in proportion to their number.
      if (this.stale) await clock.sleep(lines.bySite.size / 10, this.stopping.signal);
    };
    this.roll = new Wakeable(roll, (error) => isOutage(error) || logger.error(error));
    lifecycle.serving.subscribe(() => {
      this.serving = true;
      for (const subject of ['site_links', 'preferences']) coordination.on(subject, () => this.changed());
      // A dial-up line goes with its modem.
      coordination.on('modem_health', () => this.roll.wake());
      return Promise.resolve(this.changed());
    });
    tasks.onEachServer(3 * SECOND, () => this.tick());
  }

  /** Asks the database nothing while this server has all the leases that it could have. */
  tick(): void {
    if (this.serving) this.roll.wake();
  }

  /** The leases of the groups of network lines. */
  get groups(): { own: string[]; others: string[] } {
    const all = this.serving ? this.named.filter(isNetworkLease) : [];
    return { own: all.filter((name) => this.leases.has(name)), others: all.filter((name) => !this.leases.has(name)) };
  }

  /** Gives a group up, if that leaves the servers more even and interrupts nothing. */
  cede(name: string, askerHas: number): Promise<boolean> {
    return this.turns.run('poll', async () => {
      const lease = this.leases.get(name);
      const placed = this.placedUnder(name);
      if (!lease || this.groups.own.length <= askerHas + 1 || !placed.every(({ line }) => line.mayMove)) return false;
      for (const { station } of placed) this.lines.remove(station.siteId, { gently: true });
      await this.lines.closed();
      for (const { station } of placed) await this.recorder.flush(station);
      this.leases.delete(name);
      this.cededAt.set(name, this.clock.steady.now());
      this.stale = true;
      await lease.release();
      return true;
    });
  }

  /** For a request that may have overtaken the news of its link. */
  async claim(lease: string): Promise<void> {
    if (!this.serving || this.named.includes(lease)) return;
    this.stale = true;
    await this.catchUp();
  }

  async find(siteId: number, revision: number): Promise<Placed> {
    if ((this.lines.bySite.get(siteId)?.station.plan.link.revision ?? 0) < revision) {
      this.stale = true;
      await this.catchUp();
    }
    const placed = this.lines.bySite.get(siteId);
    if (!placed) throw new Unavailable('The link is being opened anew. Try again shortly.');
    return placed;
  }

  async onModuleDestroy(): Promise<void> {
    this.serving = false;
    this.stopping.abort();
    await this.roll.stop();
    await this.turns.run('poll', async () => {
      for (const siteId of [...this.lines.bySite.keys()]) this.lines.remove(siteId);
      await this.lines.closed();
    });
    await this.recorder.stop();
  }

  catchUp(): Promise<void> {
    return this.database.detached(() =>
      this.turns.run('poll', () =>
        this.reconcile().catch((error: unknown) => {
          this.stale = true;
          throw error;
        }),
      ),
    );
  }

  private changed(): void {
    this.stale = true;
    this.roll.wake();
  }

  private placedUnder(lease: string): Placed[] {
    return [...this.lines.bySite.values()].filter(({ station }) => station.plan.link.lease === lease);
  }

  private async reconcile(): Promise<void> {
    const { stale } = this;
    if (!this.serving) return;
    this.stale = false;
    if (stale) {
      const rows = await this.database.rows<{ lease: string }>(
        'SELECT DISTINCT lease FROM site_links WHERE enabled ORDER BY 1',
      );
      this.named = rows.map(({ lease }) => lease);
    }
    for (const name of this.named) await this.take(name);
    const held = this.named.filter((name) => this.coordination.holds(name));
    if (stale || held.join() !== this.loaded) await this.load(held);
    this.loaded = held.join();
  }

  private async take(name: string): Promise<void> {
    if (this.leases.has(name) || !(isNetworkLease(name) || name === portsLease(this.serverName.value))) return;
    if (this.clock.steady.since(this.cededAt.get(name) ?? new Date(0)) < LEFT_FOR) return;
    const lease = await this.coordination.tryLease(name, () => {
      this.leases.delete(name);
      this.stale = true;
      for (const { station } of this.placedUnder(name)) this.lines.remove(station.siteId);
    });
    if (lease) this.leases.set(name, lease);
  }

  private async load(leases: string[]): Promise<void> {
    if (leases.length === 0 && this.lines.bySite.size === 0) return;
    const rows = await this.database.rows<{ id: number; revision: number }>(
      'SELECT id, revision FROM site_links WHERE enabled AND lease = ANY($1) ORDER BY id',
      [leases],
    );
    const wanted = new Set(rows.map(({ id }) => id));
    for (const siteId of this.lines.bySite.keys()) if (!wanted.has(siteId)) this.lines.remove(siteId);

    const { timeZone } = await this.installation.get();
    const changed = rows.filter(
      ({ id, revision }) =>
        timeZone !== this.timeZone || this.lines.bySite.get(id)?.station.plan.link.revision !== revision,
    );
    const plans = await this.plans.load(changed.map(({ id }) => id));
    this.lines.vacate(plans);
    await this.lines.closed();
    this.lines.place(plans.filter(({ link }) => link.enabled && this.coordination.holds(link.lease)));
    this.timeZone = timeZone;
  }
}
