import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { CommandsModule } from '../commands/commands.module';
import { EscalationModule } from '../escalation/escalation.module';
import { MessagesModule } from '../messages/messages.module';
import { ModemsModule } from '../modems/modems.module';
import { SitesModule } from '../sites/sites.module';
import { Fitness } from './heartbeat/fitness';
import { Heartbeat } from './heartbeat/heartbeat';
import { HeartbeatController } from './heartbeat/heartbeat.controller';
import { IntegrationsConsumer } from './integrations.consumer';
import { Census } from './metrics/census';
import { Metrics } from './metrics/metrics';
import { MetricsController } from './metrics/metrics.controller';
import { MqttPublisher } from './mqtt/mqtt-publisher';
import { MqttQueue } from './mqtt/mqtt-queue';
import { MqttController } from './mqtt/mqtt.controller';
import { MqttService } from './mqtt/mqtt.service';
import { HttpCaller } from './outbound/http-caller';
import { DeliveryAttempts } from './webhooks/attempts';
import { Deliveries } from './webhooks/deliveries';
import { WebhookPauses } from './webhooks/pauses';
import { WebhookSender } from './webhooks/webhook-sender';
import { WebhooksController } from './webhooks/webhooks.controller';
import { WebhooksService } from './webhooks/webhooks.service';

const webhooks = [WebhooksService, Deliveries, DeliveryAttempts, WebhookPauses, WebhookSender];
const mqtt = [MqttService, MqttQueue, MqttPublisher];

@Module({
  imports: [SitesModule, ModemsModule, MessagesModule, AlarmsModule, EscalationModule, CommandsModule],
  controllers: [WebhooksController, MqttController, HeartbeatController, MetricsController],
  providers: [IntegrationsConsumer, HttpCaller, ...webhooks, ...mqtt, Fitness, Heartbeat, Census, Metrics],
  exports: [IntegrationsConsumer],
})
export class IntegrationsModule {}
