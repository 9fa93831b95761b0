import { Injectable } from '@nestjs/common';
import { ALARM_CHANGED } from '../alarms/alarm.events';
import { AlarmViews } from '../alarms/alarm-views';
import { COMMAND_CHANGED } from '../commands/command.events';
import { MESSAGE_CHANGED, MESSAGE_RECEIVED } from '../messages/message.events';
import { type EventConsumer, subscribe } from '../platform/events/event';
import { SitesService } from '../sites/sites.service';
import { READINGS_RECORDED } from '../telemetry/reading.events';
import { alarmPayload, eventOfAlarm } from './events';
import { MqttQueue } from './mqtt/mqtt-queue';
import { Deliveries } from './webhooks/deliveries';

/** Queues what has happened for webhooks and for the MQTT broker. */
@Injectable()
export class IntegrationsConsumer implements EventConsumer {
  readonly subscriptions = [
    subscribe(ALARM_CHANGED, async (changes) => {
      for (const change of changes) {
        const { alarm, kind, actor } = change;
        await this.webhooks.offer({
          type: eventOfAlarm(kind),
          data: () => alarmPayload(this.views, alarm, kind, actor),
        });
        await this.mqtt.addAlarm(change);
      }
    }),
    subscribe(READINGS_RECORDED, async (all) => {
      for (const readings of all) {
        await this.webhooks.offer({ type: 'readings.recorded', data: () => readings });
        await this.mqtt.addReadings(readings);
      }
    }),
    subscribe(MESSAGE_RECEIVED, async (messages) => {
      for (const { id, from, siteId, siteName, text, meaning, problem, at } of messages) {
        const data = {
          id,
          direction: 'in',
          from,
          to: null,
          siteId,
          siteName,
          text,
          state: 'received',
          meaning,
          problem,
          at,
        };
        await this.webhooks.offer({ type: 'message.received', data: () => data });
      }
    }),
    subscribe(MESSAGE_CHANGED, async (messages) => {
      for (const message of messages) {
        const data = async (): Promise<object> => {
          const siteName = (await this.sites.namesOf([message])).get(message.siteId) ?? null;
          return { ...message, direction: 'out', from: null, siteName };
        };
        await this.webhooks.offer({ type: 'message.changed', data });
      }
    }),
    subscribe(COMMAND_CHANGED, async (commands) => {
      for (const command of commands) await this.webhooks.offer({ type: 'command.changed', data: () => command });
    }),
  ];

  constructor(
    private readonly webhooks: Deliveries,
    private readonly mqtt: MqttQueue,
    private readonly views: AlarmViews,
    private readonly sites: SitesService,
  ) {}
}
