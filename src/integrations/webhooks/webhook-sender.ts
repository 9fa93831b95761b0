import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { type Cancel, Clock, SECOND } from '../../../libs/time';
import { Coordination } from '../../platform/database/coordination';
import { Database, isTransient } from '../../platform/database/database';
import { WriteWatch } from '../../platform/database/write-watch';
import { Lifecycle } from '../../platform/lifecycle';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Wakeable } from '../../platform/wakeable';
import { HttpCaller } from '../outbound/http-caller';
import { DeliveryAttempts } from './attempts';
import { Deliveries, RANKS, subjectOf } from './deliveries';
import { WebhookPauses } from './pauses';
import { Delivery, Webhook } from './webhook.entity';

interface Line {
  worker: Wakeable;
  cancelTimer?: Cancel;
}

/** Each webhook has a line of its own, worked by one server at a time, so a slow receiver holds up only itself. */
@Injectable()
export class WebhookSender implements OnModuleDestroy {
  private readonly logger = new Logger('Webhooks');
  private readonly lines = new Map<number, Line>();
  private serving = false;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly deliveries: Deliveries,
    private readonly attempts: DeliveryAttempts,
    private readonly pauses: WebhookPauses,
    private readonly caller: HttpCaller,
    private readonly writes: WriteWatch,
    private readonly clock: Clock,
    lifecycle: Lifecycle,
    tasks: RecurringTasks,
  ) {
    const prefix = subjectOf('');
    coordination.onAny((subject) => subject.startsWith(prefix) && this.wake(Number(subject.slice(prefix.length))));
    lifecycle.serving.subscribe(() => {
      this.serving = true;
      return this.tick();
    });
    tasks.onEachServer(5 * SECOND, () => this.tick());
  }

  /** The net beneath the announcements. Without webhooks it makes no query. */
  async tick(): Promise<void> {
    if (!this.serving) return;
    for (const { id } of await this.deliveries.enabled.get().catch(() => [])) this.wake(id);
  }

  async onModuleDestroy(): Promise<void> {
    this.serving = false;
    const stopped = [...this.lines.values()].map(({ worker }) => worker.stop());
    this.caller.onModuleDestroy();
    await Promise.all(stopped);
    for (const { cancelTimer } of this.lines.values()) cancelTimer?.();
  }

  private wake(id: number): void {
    if (!this.serving) return;
    const line: Line = this.lines.get(id) ?? {
      worker: new Wakeable(
        () => this.database.detached(() => this.work(id, line)),
        (error) => isTransient(error) || this.logger.error(error),
      ),
    };
    this.lines.set(id, line);
    line.worker.wake();
  }

  private async work(id: number, line: Line): Promise<void> {
    // A delivery whose result cannot be stored would go again at each tick.
    if (this.writes.trouble?.answers) return;
    const next = await this.nextOf(id);
    line.cancelTimer?.();
    if (!next?.nextAttemptAt) return;
    const wait = -this.clock.since((await this.pauses.endFor(id)) ?? next.nextAttemptAt);
    if (wait > 0) line.cancelTimer = this.clock.after(wait, () => this.wake(id));
    else if (await this.drain(id)) this.wake(id);
  }

  /** Sends all that is due. Tells whether this server was the one to do it. */
  private async drain(id: number): Promise<boolean> {
    const name = `webhook ${id}`;
    const lease = await this.coordination.tryLease(name, () => undefined);
    if (!lease) return false;
    try {
      while (this.serving && this.coordination.holds(name)) {
        const webhook = await this.database.repository(Webhook).findOneBy({ id, enabled: true });
        if (!webhook) return false;
        const next = await this.nextOf(id);
        if (!next?.nextAttemptAt || next.nextAttemptAt > this.clock.now()) break;
        if (await this.pauses.endFor(id)) break;
        await this.attempts.make(webhook, next);
      }
      return true;
    } finally {
      await lease.release();
    }
  }

  /** The most urgent of those that are due, or else the first to fall due. It reads one row of each rank. */
  private nextOf(webhookId: number): Promise<Delivery | undefined> {
    return this.database.row<Delivery>(
      `SELECT ${this.database.columnsOf(Delivery)} FROM unnest($2::int[]) AS wanted, LATERAL (
         SELECT * FROM webhook_deliveries WHERE webhook_id = $1 AND state = 'pending' AND rank = wanted
         ORDER BY next_attempt_at, id LIMIT 1) AS heads
       ORDER BY greatest(next_attempt_at, $3), rank LIMIT 1`,
      [webhookId, Object.values(RANKS), this.clock.now()],
    );
  }
}
