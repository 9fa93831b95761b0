import { Injectable } from '@nestjs/common';
import { version } from '../../../package.json';
import { ALARM_CHANGED } from '../../alarms/alarm.events';
import { MESSAGE_CHANGED, MESSAGE_RECEIVED } from '../../messages/message.events';
import { Events } from '../../platform/events/events';
import { READINGS_RECORDED } from '../../telemetry/reading.events';
import { Census, type Family, single } from './census';

/** Counting costs an addition. All else, and loading prom-client, waits for a scrape. */
@Injectable()
export class Metrics {
  private readonly totals = { received: 0, readings: 0, alarms: 0 };
  private readonly outgoing: Record<string, number | undefined> = { sent: 0, delivered: 0, failed: 0, unknown: 0 };

  constructor(
    private readonly census: Census,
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
    for (const { name, help, samples } of [...(await this.census.take()), ...this.ofWork(), ...ofProcess()]) {
      const options = { name, help, labelNames: Object.keys(samples[0]?.[0] ?? {}), registers: [registry] };
      const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
      for (const [labels, value] of samples) metric.inc(labels, value);
    }
    return registry.metrics();
  }

  private ofWork(): Family[] {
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

/** prom-client's default metrics keep a timer running that an idle server would feel. */
function ofProcess(): Family[] {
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
