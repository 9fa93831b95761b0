import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { type Cancel, Clock, MINUTE, SECOND } from '../../../libs/time';
import { Coordination, type Lease } from '../../platform/database/coordination';
import { Database, isTransient } from '../../platform/database/database';
import { WriteWatch } from '../../platform/database/write-watch';
import { Lifecycle } from '../../platform/lifecycle';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Wakeable } from '../../platform/wakeable';
import { failure } from '../outbound/http-caller';
import { Broker } from './broker';
import { MQTT_SUBJECT, MqttQueue } from './mqtt-queue';
import type { MqttSettings } from './mqtt.schema';
import { MQTT_LEASE, MqttService } from './mqtt.service';

const BATCH = 100;
const LONGEST_REST = 30 * SECOND;

/** Empties the queue into the broker, on the one server that holds the lease. A row goes once it is acknowledged. */
@Injectable()
export class MqttPublisher implements OnModuleDestroy {
  private readonly logger = new Logger('MQTT');
  private readonly worker: Wakeable;
  private serving = false;
  private lease?: Lease;
  private broker?: Broker;
  private settingsInUse = '';
  private failures = 0;
  private cancelRest?: Cancel;
  private trimmedAt = new Date(0);

  constructor(
    private readonly coordination: Coordination,
    private readonly queue: MqttQueue,
    private readonly service: MqttService,
    private readonly writes: WriteWatch,
    private readonly clock: Clock,
    database: Database,
    lifecycle: Lifecycle,
    tasks: RecurringTasks,
  ) {
    this.worker = new Wakeable(
      () => database.detached(() => this.work()),
      (error) => isTransient(error) || this.logger.error(error),
    );
    coordination.on('preferences', () => this.wake());
    coordination.on(MQTT_SUBJECT, () => this.lease && this.wake());
    lifecycle.serving.subscribe(() => {
      this.serving = true;
      return Promise.resolve(this.wake());
    });
    tasks.onEachServer(5 * SECOND, () => this.wake());
  }

  /** Also the net beneath the announcements, and how a dead server is relieved. While off, it makes no query. */
  wake(): void {
    if (this.serving) this.worker.wake();
  }

  async onModuleDestroy(): Promise<void> {
    this.serving = false;
    const stopped = this.worker.stop();
    this.broker?.close();
    await stopped;
    await this.standDown();
  }

  private async work(): Promise<void> {
    const settings = await this.queue.settings.get();
    if (!settings.enabled) return this.standDown();
    this.lease ??= await this.coordination.tryLease(MQTT_LEASE, () => {
      this.lease = undefined;
      this.broker?.close();
    });
    // A batch that cannot be removed from the queue would go again at each tick.
    if (!this.lease || this.writes.trouble?.answers) return;
    if (this.settingsInUse !== JSON.stringify(settings)) this.reset(JSON.stringify(settings));
    if (this.clock.steady.since(this.trimmedAt) >= MINUTE) {
      await this.service.trimQueue();
      this.trimmedAt = this.clock.steady.now();
    }
    if (!this.cancelRest && this.serving) await this.publishBatch(settings);
  }

  private async publishBatch(settings: MqttSettings): Promise<void> {
    const batch = await this.queue.oldest(BATCH);
    const isNew = !this.broker;
    try {
      const broker = this.broker ?? (await this.connect(settings));
      await broker.publish(batch.map((one) => ({ ...one, topic: `${settings.topicPrefix}/${one.topic}` })));
    } catch (error) {
      return this.rest(error);
    }
    if (batch.length > 0) await this.queue.remove(batch.map(({ id }) => id));
    if (batch.length === BATCH) this.wake();
    // A broker that accepts each connection and then drops it gets the growing rests too.
    if (!isNew) this.failures = 0;
    if (isNew) await this.service.report(null).catch((error: unknown) => this.rest(error));
  }

  private async connect(settings: MqttSettings): Promise<Broker> {
    if (!this.serving) throw new Error('Sitewire is stopping');
    const topic = `${settings.topicPrefix}/status`;
    const broker = new Broker(this.clock, () => this.wake());
    this.broker = broker;
    await this.service.connect(broker, settings, { will: { topic, payload: 'offline', qos: 1, retain: true } });
    await broker.publish([{ topic, payload: 'online', retain: true }]);
    return broker;
  }

  private async rest(error: unknown): Promise<void> {
    this.broker?.close();
    this.broker = undefined;
    if (!this.serving || !this.lease) return;
    const { problem } = failure(error);
    if (this.failures === 0) this.logger.warn(`The broker cannot be reached: ${problem}`);
    this.cancelRest = this.clock.after(Math.min(2 ** this.failures++ * SECOND, LONGEST_REST), () => {
      this.cancelRest = undefined;
      this.wake();
    });
    await this.service.report(problem);
  }

  private reset(settingsInUse: string): void {
    this.broker?.close();
    this.cancelRest?.();
    this.broker = this.cancelRest = undefined;
    this.failures = 0;
    this.settingsInUse = settingsInUse;
  }

  private async standDown(): Promise<void> {
    this.reset('');
    await this.lease?.release();
    this.lease = undefined;
  }
}
