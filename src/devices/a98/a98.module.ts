import { Module } from '@nestjs/common';
import { AlarmsModule } from '../../alarms/alarms.module';
import { LinkProtocols } from '../../remote-access/link-protocols';
import { RemoteAccessModule } from '../../remote-access/remote-access.module';
import { controllerOf } from '../../remote-access/sessions/protocol-routes';
import { TelemetryModule } from '../../telemetry/telemetry.module';
import { A98AlarmSms } from './alarm-sms';
import { GprsPorts } from './wired/gprs';
import { a98 } from './wired/link-protocol';

@Module({
  imports: [TelemetryModule, AlarmsModule, RemoteAccessModule],
  controllers: [controllerOf(a98)],
  providers: [A98AlarmSms],
})
export class A98Module {
  constructor(protocols: LinkProtocols) {
    const ports = new GprsPorts();
    protocols.register(a98, { gprs: (line, events) => ports.transportOf(line, events) });
  }
}
