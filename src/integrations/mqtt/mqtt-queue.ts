import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { AlarmViews } from '../../alarms/alarm-views';
import type { AlarmChange } from '../../alarms/alarm.events';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import { Preferences } from '../../platform/settings/preferences';
import { type RecordedReadings } from '../../telemetry/reading.events';
import { alarmPayload, eventOfAlarm } from '../events';
import { Remembered } from '../remembered';
import type { Publication } from './broker';
import { mqttPreference, type MqttSettings } from './mqtt.schema';

export const MQTT_SUBJECT = 'mqtt:queue';
const LONGEST_QUEUE = 100_000;

/** A wildcard in a topic makes a broker hang up, and a slash would make a level of its own. */
const levelOf = (field: string): string => field.replace(/[%/+#\p{Cc}]/gu, encodeURIComponent);

/** What waits for the broker. Topics are kept without their prefix, which may change meanwhile. */
@Injectable()
export class MqttQueue {
  readonly settings: Remembered<MqttSettings>;

  constructor(
    private readonly database: Database,
    private readonly views: AlarmViews,
    private readonly clock: Clock,
    coordination: Coordination,
    preferences: Preferences,
  ) {
    this.settings = new Remembered(coordination, 'preferences', () => preferences.get(mqttPreference));
  }

  oldest(limit: number): Promise<(Publication & { id: number })[]> {
    return this.database.rows('SELECT id, topic, payload, retain FROM mqtt_queue ORDER BY id LIMIT $1', [limit]);
  }

  async remove(ids: number[]): Promise<void> {
    await this.database.rows('DELETE FROM mqtt_queue WHERE id = ANY($1)', [ids]);
  }

  async clear(): Promise<void> {
    await this.database.rows('DELETE FROM mqtt_queue');
  }

  async length(): Promise<number> {
    return (await this.database.row<{ count: number }>('SELECT count(*) FROM mqtt_queue'))?.count ?? 0;
  }

  /** Drops what is too many, the oldest readings first, and tells how many. */
  async trim(): Promise<number> {
    const excess = (await this.length()) - LONGEST_QUEUE;
    if (excess <= 0) return 0;
    await this.database.rows(
      'DELETE FROM mqtt_queue WHERE id IN (SELECT id FROM mqtt_queue ORDER BY is_alarm, id LIMIT $1)',
      [excess],
    );
    return excess;
  }

  async addReadings({ siteId, siteName, at, values }: RecordedReadings): Promise<void> {
    const { enabled, readings } = await this.settings.get();
    if (!enabled || !readings || values.length === 0) return;
    const publications = values.map(({ field, value, unit, problem, late }) => {
      const reading = { id: randomUUID(), siteId, siteName, field, value, unit, problem, at, late };
      // A reading that came late must not replace the newer one that the broker retains.
      return { topic: `sites/${siteId}/readings/${levelOf(field)}`, payload: JSON.stringify(reading), retain: !late };
    });
    await this.add(publications, false);
  }

  async addAlarm({ alarm, kind, actor }: AlarmChange): Promise<void> {
    const { enabled, alarms } = await this.settings.get();
    if (!enabled || !alarms) return;
    const data = await alarmPayload(this.views, alarm, kind, actor);
    const payload = JSON.stringify({ id: randomUUID(), type: eventOfAlarm(kind), timestamp: this.clock.now(), data });
    const topic = alarm.siteId === null ? 'system/alarms' : `sites/${alarm.siteId}/alarms`;
    await this.add([{ topic, payload, retain: false }], true);
  }

  private async add(publications: Publication[], isAlarm: boolean): Promise<void> {
    await this.database.rows(
      `INSERT INTO mqtt_queue (topic, payload, retain, is_alarm)
       SELECT *, $2::boolean FROM json_to_recordset($1) AS given (topic text, payload text, retain boolean)
       RETURNING pg_notify('sitewire', $3)`,
      [JSON.stringify(publications), isAlarm, MQTT_SUBJECT],
    );
  }
}
