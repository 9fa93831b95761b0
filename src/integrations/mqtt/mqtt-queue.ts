import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import { TableCache } from '../../platform/database/table-cache';
import { Preferences } from '../../platform/settings/preferences';
import type { RecordedReadings } from '../../telemetry/reading.events';
import { insertPublications, type Publication } from '../integrations.queries';
import type { AlarmData, OutgoingEvent } from '../outgoing-events';
import { mqttPreference, type MqttSettings } from './mqtt.schema';

type Content = 'readings' | 'alarms';

/** A broker closes the connection for a wildcard in a topic, and a slash would start a new topic level. */
const asTopicLevel = (field: string): string => field.replace(/[%/+#\p{Cc}]/gu, encodeURIComponent);

/**
 * Queues readings and alarms for the broker. Topics are stored without their prefix, because it may change meanwhile.
 *
 * Publications are not jobs, because later jobs overtake one that has failed and no job is ever dropped. Here an old
 * reading must never replace a newer one that the broker retains, and a long outage must not fill the disk.
 */
@Injectable()
export class MqttQueue {
  readonly settings: TableCache<MqttSettings>;

  constructor(
    private readonly database: Database,
    private readonly preferences: Preferences,
    coordination: Coordination,
  ) {
    this.settings = new TableCache(database, coordination, 'preferences', () => preferences.get(mqttPreference));
  }

  /** Answers without waiting, and says yes when it is not sure. */
  mayWant(content: Content): boolean {
    return this.settings.mayMatch((settings) => settings.enabled && settings[content]);
  }

  addReadings(readings: RecordedReadings[]): Promise<void> {
    return this.add('readings', () =>
      readings.flatMap(({ siteId, siteName, at, values }) =>
        values.map(({ field, value, unit, problem, late }) => ({
          topic: `sites/${siteId}/readings/${asTopicLevel(field)}`,
          payload: JSON.stringify({ id: randomUUID(), siteId, siteName, field, value, unit, problem, at, late }),
          // A reading that came late must not replace the newer one that the broker retains.
          retain: !late,
        })),
      ),
    );
  }

  addAlarms(events: OutgoingEvent<AlarmData>[]): Promise<void> {
    return this.add('alarms', () =>
      events.map(({ type, timestamp, data }) => ({
        topic: data.siteId === null ? 'system/alarms' : `sites/${data.siteId}/alarms`,
        payload: JSON.stringify({ id: randomUUID(), type, timestamp, data }),
        retain: false,
      })),
    );
  }

  private async add(content: Content, publications: () => Publication[]): Promise<void> {
    // Not from the cache: another server may have published the events just after it switched MQTT on.
    const settings = await this.preferences.get(mqttPreference);
    if (settings.enabled && settings[content])
      await this.database.run(insertPublications(publications(), content === 'alarms'));
  }
}
