import { Injectable, Logger } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Database } from '../database/database';
import type { Lane } from '../jobs/job';
import { Jobs } from '../jobs/jobs';
import type { EventConsumer, EventType, PublishedEvent, Subscription } from './event';

const BATCH_SIZE = 100;

interface Route {
  kind: string;
  lane: Lane;
  subscription: Subscription;
}

/** The lane of a consumer's events. */
export const eventLaneOf = (consumer: string): string => `${consumer}-events`;

/**
 * Tells the consumers what has happened. Each event becomes a job for each consumer that wants it, in the transaction
 * that made it happen. A consumer has a lane of its own, so one that fails or hangs delays only itself.
 */
@Injectable()
export class Events {
  private readonly logger = new Logger('Events');
  private readonly routes = new Map<string, Route[]>();
  private readonly observers: { type: string; observe(data: unknown): void }[] = [];

  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
  ) {}

  /** `name` is stored in the kinds of its jobs, as in `automation:alarm.changed`. */
  addConsumer(name: string, { subscriptions }: EventConsumer, timeLimitMs?: number): void {
    const lane = { name: eventLaneOf(name), ordered: true, batchSize: BATCH_SIZE, timeLimitMs };
    for (const subscription of subscriptions) {
      const { type } = subscription;
      const kind = `${name}:${type}`;
      this.jobs.define(kind, { run: (stored) => subscription.handle(stored) }, lane);
      this.routes.set(type, [...(this.routes.get(type) ?? []), { kind, lane, subscription }]);
    }
  }

  /** For figures in memory: calls back after the commit, on the server that published the event. */
  observe<Data extends object>({ name }: EventType<Data>, observe: (event: Data) => void): void {
    this.observers.push({ type: name, observe });
  }

  /** One statement, in the transaction that is under way. */
  async publish(events: PublishedEvent[]): Promise<void> {
    const publishedAt = this.clock.now();
    const jobs = events.flatMap(({ type, data }) =>
      (this.routes.get(type) ?? [])
        .filter(({ subscription }) => this.guarded(() => subscription.wants(data)) ?? true)
        .map(({ kind, lane }) => ({ kind, lane, payload: { ...data, publishedAt } })),
    );
    await this.jobs.add(jobs);
    this.database.afterCommit(() => {
      for (const observer of this.observers) {
        for (const { type, data } of events) if (type === observer.type) this.guarded(() => observer.observe(data));
      }
    });
  }

  /** A listener's mistake must not undo the work of the publisher. */
  private guarded<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.logger.error(error);
      return undefined;
    }
  }
}
