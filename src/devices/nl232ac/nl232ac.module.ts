import { Module } from '@nestjs/common';
import { LinkProtocols } from '../../remote-access/link-protocols';
import { RemoteAccessModule } from '../../remote-access/remote-access.module';
import { controllerOf } from '../../remote-access/sessions/protocol-routes';
import { nl232ac } from './link-protocol';

@Module({ imports: [RemoteAccessModule], controllers: [controllerOf(nl232ac)] })
export class Nl232acModule {
  constructor(protocols: LinkProtocols) {
    protocols.register(nl232ac);
  }
}
