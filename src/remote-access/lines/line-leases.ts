import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { In } from 'typeorm';
import { PriorityLock } from '../../../libs/exchange';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { Coordination, type Lease } from '../../platform/database/coordination';
import { Database, isOutage } from '../../platform/database/database';
import { type OwnerCall, OwnerCalls } from '../../platform/database/owner-calls';
import { Unavailable } from '../../platform/errors';
import { Lifecycle } from '../../platform/lifecycle';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Installation } from '../../platform/settings/installation';
import { ServerName } from '../../platform/settings/server-name';
import { Wakeable } from '../../platform/wakeable';
import { isNetworkLease, portsLease } from '../links/line-place';
import { LinkPlans } from '../links/link-plans';
import { SiteLink } from '../links/link.entity';
import { PollRecorder } from '../polling/poll-recorder';
import { leasesInUse } from '../remote-access.queries';
import { type RunningDevice, RunningLines } from './running-lines';

/** A group that was handed over is not taken back for this long, so that the server which asked for it can take it. */
const LEFT_FOR = 10 * SECOND;

/** Takes the leases of the lines that this server may run, and keeps `RunningLines` in step with the stored links. */
@Injectable()
export class LineLeases implements OnModuleDestroy {
  private readonly leases = new Map<string, Lease>();
  private readonly handedOverAt = new Map<string, Date>();
  private readonly lock = new PriorityLock();
  private readonly stopping = new AbortController();
  private readonly refresh: Wakeable;
  private readonly asking: Wakeable;
  private readonly askFor: OwnerCall<{ lease: string; askerHas: number }, boolean>;
  private askedAt = new Date(0);
  /** The leases of all enabled links. */
  private named: string[] = [];
  /** The leases whose links have been loaded, joined into one text. */
  private loaded = '';
  private timeZone?: string;
  private stale = true;
  private serving = false;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly plans: LinkPlans,
    private readonly lines: RunningLines,
    private readonly recorder: PollRecorder,
    private readonly installation: Installation,
    private readonly serverName: ServerName,
    private readonly clock: Clock,
    lifecycle: Lifecycle,
    tasks: RecurringTasks,
    calls: OwnerCalls,
  ) {
    const logger = new Logger('Lines');
    const refresh = async (): Promise<void> => {
      await this.catchUp();
      // An import changes thousands of links one by one. Each refresh reads them all, so many links need a pause.
      if (this.stale) await clock.sleep(lines.bySite.size / 10, this.stopping.signal);
    };
    this.refresh = new Wakeable(refresh, (error) => isOutage(error) || logger.error(error));
    this.askFor = calls.define('cede-lines', 30 * SECOND, ({ lease, askerHas }) => this.handOver(lease, askerHas));
    this.asking = new Wakeable(
      () => this.askAround(),
      (error) => this.asking.isStopped || error instanceof Unavailable || isOutage(error) || logger.error(error),
    );
    lifecycle.serving.subscribe(() => {
      this.serving = true;
      for (const subject of ['site_links', 'preferences']) coordination.on(subject, () => this.changed());
      // A dial-up line runs on the server that has its modem.
      coordination.on('modem_health', () => this.refresh.wake());
      return Promise.resolve(this.changed());
    });
    // This asks the database nothing while the server has all the leases that it could have.
    tasks.onEachServer(3 * SECOND, () => this.refresh.wake());
    tasks.onEachServer(3 * SECOND, () => this.askIfDue());
  }

  /** The leases of the groups of network lines. */
  get groups(): { own: string[]; others: string[] } {
    const all = this.serving ? this.named.filter(isNetworkLease) : [];
    return { own: all.filter((name) => this.leases.has(name)), others: all.filter((name) => !this.leases.has(name)) };
  }

  /** Releases a group for another server, if that shares the groups more evenly and interrupts nothing. */
  private handOver(name: string, askerHas: number): Promise<boolean> {
    return this.lock.run('poll', async () => {
      const lease = this.leases.get(name);
      const placed = this.placedUnder(name);
      if (!lease || this.groups.own.length <= askerHas + 1 || !placed.every(({ line }) => line.mayMove)) return false;
      for (const { device } of placed) this.lines.remove(device.siteId, { gently: true });
      await this.lines.closed();
      await this.recorder.flush(placed.map(({ device }) => device));
      this.leases.delete(name);
      this.handedOverAt.set(name, this.clock.steady.now());
      this.stale = true;
      await lease.release();
      return true;
    });
  }

  /** For a request that may arrive before the database's notification of its new link. */
  async claim(lease: string): Promise<void> {
    if (!this.serving || this.named.includes(lease)) return;
    this.stale = true;
    await this.catchUp();
  }

  async find(siteId: number, revision: number): Promise<RunningDevice> {
    if ((this.lines.bySite.get(siteId)?.device.plan.link.revision ?? 0) < revision) {
      this.stale = true;
      await this.catchUp();
    }
    const placed = this.lines.bySite.get(siteId);
    if (!placed) throw new Unavailable('The link is being reopened. Try again shortly.');
    return placed;
  }

  async onModuleDestroy(): Promise<void> {
    this.serving = false;
    this.stopping.abort();
    // An answer is not awaited. If a group is released and nobody takes it, its server takes it back.
    void this.asking.stop();
    await this.refresh.stop();
    await this.lock.run('poll', async () => {
      for (const siteId of [...this.lines.bySite.keys()]) this.lines.remove(siteId);
      await this.lines.closed();
    });
    await this.recorder.stop();
  }

  private catchUp(): Promise<void> {
    return this.database.detached(() =>
      this.lock.run('poll', () =>
        this.reconcile().catch((error: unknown) => {
          this.stale = true;
          throw error;
        }),
      ),
    );
  }

  private changed(): void {
    this.stale = true;
    this.refresh.wake();
  }

  private placedUnder(lease: string): RunningDevice[] {
    return [...this.lines.bySite.values()].filter(({ device }) => device.plan.link.lease === lease);
  }

  private async reconcile(): Promise<void> {
    const { stale } = this;
    if (!this.serving) return;
    this.stale = false;
    if (stale) this.named = (await this.database.all(leasesInUse())).map(({ lease }) => lease);
    for (const name of this.named) await this.take(name);
    const held = this.named.filter((name) => this.coordination.holds(name));
    if (stale || held.join() !== this.loaded) await this.load(held);
    this.loaded = held.join();
  }

  private async take(name: string): Promise<void> {
    if (this.leases.has(name) || !(isNetworkLease(name) || name === portsLease(this.serverName.value))) return;
    if (this.clock.steady.since(this.handedOverAt.get(name) ?? new Date(0)) < LEFT_FOR) return;
    const lease = await this.coordination.tryLease(name, () => {
      this.leases.delete(name);
      this.stale = true;
      for (const { device } of this.placedUnder(name)) this.lines.remove(device.siteId);
    });
    if (lease) this.leases.set(name, lease);
  }

  private async load(leases: string[]): Promise<void> {
    if (leases.length === 0 && this.lines.bySite.size === 0) return;
    const rows = await this.database.repository(SiteLink).find({
      select: { id: true, revision: true },
      where: { enabled: true, lease: In(leases) },
      order: { id: 'ASC' },
    });
    const wanted = new Set(rows.map(({ id }) => id));
    for (const siteId of this.lines.bySite.keys()) if (!wanted.has(siteId)) this.lines.remove(siteId);

    const { timeZone } = await this.installation.get();
    const changed = rows.filter(
      ({ id, revision }) =>
        timeZone !== this.timeZone || this.lines.bySite.get(id)?.device.plan.link.revision !== revision,
    );
    const plans = await this.plans.load(changed.map(({ id }) => id));
    this.lines.removeChanged(plans);
    await this.lines.closed();
    this.lines.place(plans.filter(({ link }) => link.enabled && this.coordination.holds(link.lease)));
    this.timeZone = timeZone;
  }

  private askIfDue(): void {
    if (!this.mayHaveTooFew || this.clock.steady.since(this.askedAt) < MINUTE) return;
    this.askedAt = this.clock.steady.now();
    this.asking.wake();
  }

  private get mayHaveTooFew(): boolean {
    const { own, others } = this.groups;
    return others.length > own.length + 1;
  }

  /** Evens out the groups of network lines: a server that has few asks those that have more. */
  private async askAround(): Promise<void> {
    for (const lease of this.groups.others) {
      if (!this.mayHaveTooFew) return;
      if (await this.askFor(lease, { lease, askerHas: this.groups.own.length })) await this.catchUp();
    }
  }
}
