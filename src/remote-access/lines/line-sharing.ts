import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { isOutage } from '../../platform/database/database';
import { type OwnerCall, OwnerCalls } from '../../platform/database/owner-calls';
import { Unavailable } from '../../platform/errors';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Wakeable } from '../../platform/wakeable';
import { LineLeases } from './line-leases';

/** Evens out the groups of network lines: a server that has few asks those that have more. */
@Injectable()
export class LineSharing implements OnModuleDestroy {
  private readonly askFor: OwnerCall<{ lease: string; askerHas: number }, boolean>;
  private readonly asking: Wakeable;
  private askedAt = new Date(0);

  constructor(
    private readonly leases: LineLeases,
    private readonly clock: Clock,
    calls: OwnerCalls,
    tasks: RecurringTasks,
  ) {
    this.askFor = calls.define('cede-lines', 30 * SECOND, ({ lease, askerHas }) =>
      leases.handOver(lease, askerHas),
    );
    this.asking = new Wakeable(
      () => this.askAround(),
      (error) =>
        this.asking.isStopped || error instanceof Unavailable || isOutage(error) || new Logger('Lines').error(error),
    );
    tasks.onEachServer(3 * SECOND, () => this.askIfDue());
  }

  private askIfDue(): void {
    if (!this.mayHaveTooFew || this.clock.steady.since(this.askedAt) < MINUTE) return;
    this.askedAt = this.clock.steady.now();
    this.asking.wake();
  }

  /** It does not wait for an answer. If a group is released and nobody takes it, its server takes it back. */
  onModuleDestroy(): void {
    void this.asking.stop();
  }

  private get mayHaveTooFew(): boolean {
    const { own, others } = this.leases.groups;
    return others.length > own.length + 1;
  }

  private async askAround(): Promise<void> {
    for (const lease of this.leases.groups.others) {
      if (!this.mayHaveTooFew) return;
      if (await this.askFor(lease, { lease, askerHas: this.leases.groups.own.length })) await this.leases.catchUp();
    }
  }
}
