import { Injectable } from '@nestjs/common';
import { SECOND } from '../../../libs/time';
import { version } from '../../../package.json';
import { ALARM_STATES } from '../../alarms/alarm.entity';
import { ALARM_CHANGED } from '../../alarms/alarm.events';
import { AlarmViews } from '../../alarms/alarm-views';
import { MESSAGE_CHANGED, MESSAGE_RECEIVED } from '../../messages/message.events';
import { ModemHealth } from '../../modems/health/modem-health';
import { Database } from '../../platform/database/database';
import { Events } from '../../platform/events/events';
import { Jobs } from '../../platform/jobs/jobs';
import { PRIORITIES } from '../../platform/priority';
import { READINGS_RECORDED } from '../../telemetry/reading.events';
import { HealthCheck } from '../heartbeat/health-check';
import { queueLengths } from '../integrations.queries';

type Sample = [labels: Record<string, string>, value: number];

interface Metric {
  /** A name that ends in `_total` is a counter, and any other is a gauge. */
  name: string;
  help: string;
  samples: Sample[];
}

const single = (name: string, help: string, value: number): Metric => ({ name, help, samples: [[{}, value]] });

/**
 * The metrics for Prometheus. Counters grow when an event has been committed. Everything else is read only for a scrape,
 * from small tables and partial indexes. No label names a site, so the reply does not grow with their number.
 */
@Injectable()
export class Metrics {
  private readonly totals = { received: 0, readings: 0, alarms: 0 };
  private readonly outgoing: Record<string, number | undefined> = { sent: 0, delivered: 0, failed: 0, unknown: 0 };

  constructor(
    private readonly database: Database,
    private readonly modems: ModemHealth,
    private readonly alarms: AlarmViews,
    private readonly health: HealthCheck,
    private readonly jobs: Jobs,
    events: Events,
  ) {
    events.observe(MESSAGE_RECEIVED, () => this.totals.received++);
    events.observe(READINGS_RECORDED, ({ values }) => (this.totals.readings += values.length));
    events.observe(ALARM_CHANGED, ({ annunciated }) => (this.totals.alarms += Number(annunciated)));
    events.observe(MESSAGE_CHANGED, ({ state }) => {
      const count = this.outgoing[state];
      if (count !== undefined) this.outgoing[state] = count + 1;
    });
  }

  async text(): Promise<string> {
    const { Counter, Gauge, Registry } = await import('prom-client');
    const registry = new Registry();
    const isHealthy = (await this.health.problem()) === undefined;
    const metrics = [
      single('sitewire_fit', 'Whether Sitewire can receive messages and tell people.', Number(isHealthy)),
      ...(await this.ofModems()),
      await this.ofAlarms(),
      ...(await this.ofQueues()),
      ...this.ofWork(),
      ...ofProcess(),
    ];
    for (const { name, help, samples } of metrics) {
      const options = { name, help, labelNames: Object.keys(samples[0]?.[0] ?? {}), registers: [registry] };
      const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
      for (const [labels, value] of samples) metric.inc(labels, value);
    }
    return registry.metrics();
  }

  private async ofModems(): Promise<Metric[]> {
    const modems = (await this.modems.all())
      .filter(({ enabled }) => enabled)
      .map(({ id, name, working, status }) => ({ labels: { id: String(id), modem: name }, working, ...status }));
    const up = modems.map(({ labels, working }): Sample => [labels, Number(working)]);
    const signals = modems.flatMap(({ labels, signal }): Sample[] => (signal ? [[labels, signal.dbm]] : []));
    return [
      { name: 'sitewire_modem_up', help: 'Whether the modem works.', samples: up },
      { name: 'sitewire_modem_signal_dbm', help: "The modem's signal.", samples: signals },
    ];
  }

  private async ofAlarms(): Promise<Metric> {
    const { items } = await this.alarms.counts();
    const samples = ALARM_STATES.filter((state) => state !== 'normal').flatMap((state) =>
      PRIORITIES.map((priority): Sample => {
        const found = items.find((item) => item.state === state && item.priority === priority);
        return [{ state, priority }, found?.count ?? 0];
      }),
    );
    return { name: 'sitewire_alarms_open', help: 'Open alarms.', samples };
  }

  private async ofQueues(): Promise<Metric[]> {
    const jobs = (await this.jobs.backlogs()).reduce((sum, { count }) => sum + count, 0);
    const lengths = { ...(await this.database.one(queueLengths())), jobs };
    const samples = Object.entries(lengths).map(([queue, length]): Sample => [{ queue }, length]);
    const delay = (await this.health.workDelayMs()) / SECOND;
    return [
      { name: 'sitewire_queue_length', help: 'What waits to be sent or done.', samples },
      single('sitewire_work_delay_seconds', 'How long the oldest work on messages and alarms has waited.', delay),
    ];
  }

  private ofWork(): Metric[] {
    const { received, readings, alarms } = this.totals;
    return [
      single('sitewire_messages_received_total', 'Messages that this server took in.', received),
      {
        name: 'sitewire_messages_outgoing_total',
        help: 'Outgoing SMS that reached a state on this server.',
        samples: Object.entries(this.outgoing).map(([state, count = 0]) => [{ state }, count]),
      },
      single('sitewire_readings_total', 'Readings that this server stored.', readings),
      single('sitewire_alarms_raised_total', 'Alarms that became unacknowledged on this server.', alarms),
    ];
  }
}

/** prom-client's default metrics are not used, because their timer costs processor time on an idle server. */
function ofProcess(): Metric[] {
  const { user, system } = process.cpuUsage();
  const { rss, heapUsed } = process.memoryUsage();
  return [
    { name: 'sitewire_build_info', help: 'The release.', samples: [[{ version }, 1]] },
    single('process_cpu_seconds_total', 'Processor time used.', (user + system) / 1e6),
    single('process_resident_memory_bytes', 'Resident memory.', rss),
    single('process_start_time_seconds', 'When the process started.', Math.round(performance.timeOrigin / 1000)),
    single('nodejs_heap_size_used_bytes', 'Heap in use.', heapUsed),
  ];
}
