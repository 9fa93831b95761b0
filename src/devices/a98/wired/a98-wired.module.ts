import { Module } from '@nestjs/common';
import { LinkProtocols } from '../../../remote-access/link-protocols';
import { RemoteAccessModule } from '../../../remote-access/remote-access.module';
import { controllerOf } from '../../../remote-access/sessions/protocol-routes';
import { a98 } from './link-protocol';
import { GprsPorts } from './gprs';

@Module({ imports: [RemoteAccessModule], controllers: [controllerOf(a98)] })
export class A98WiredModule {
  constructor(protocols: LinkProtocols) {
    const ports = new GprsPorts();
    protocols.register(a98, { gprs: (line, events) => ports.transportOf(line, events) });
  }
}
