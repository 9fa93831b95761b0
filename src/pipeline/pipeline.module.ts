import { Module } from '@nestjs/common';
import { AlarmsModule } from '../alarms/alarms.module';
import { EscalationModule } from '../escalation/escalation.module';
import { MailGatewayModule } from '../mail-gateway/mail-gateway.module';
import { MessagesModule } from '../messages/messages.module';
import { ProfilesModule } from '../profiles/profiles.module';
import { SelfTestModule } from '../self-test/self-test.module';
import { SitesModule } from '../sites/sites.module';
import { TelemetryModule } from '../telemetry/telemetry.module';
import { Pipeline } from './pipeline';

@Module({
  imports: [
    ProfilesModule,
    SitesModule,
    MessagesModule,
    TelemetryModule,
    AlarmsModule,
    EscalationModule,
    SelfTestModule,
    MailGatewayModule,
  ],
  providers: [Pipeline],
  exports: [Pipeline],
})
export class PipelineModule {}
