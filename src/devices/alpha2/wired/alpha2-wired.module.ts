import { Module } from '@nestjs/common';
import { LinkProtocols } from '../../../remote-access/link-protocols';
import { RemoteAccessModule } from '../../../remote-access/remote-access.module';
import { controllerOf } from '../../../remote-access/sessions/protocol-routes';
import { alpha2 } from './link-protocol';

@Module({ imports: [RemoteAccessModule], controllers: [controllerOf(alpha2)] })
export class Alpha2WiredModule {
  constructor(protocols: LinkProtocols) {
    protocols.register(alpha2);
  }
}
