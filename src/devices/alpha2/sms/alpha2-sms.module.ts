import { Module } from '@nestjs/common';
import { CallsModule } from '../../../calls/calls.module';
import { CommandsModule } from '../../../commands/commands.module';
import { MessagesModule } from '../../../messages/messages.module';
import { ModemsModule } from '../../../modems/modems.module';
import { ProfilesModule } from '../../../profiles/profiles.module';
import { RemoteAccessModule } from '../../../remote-access/remote-access.module';
import { SitesModule } from '../../../sites/sites.module';
import { TelemetryModule } from '../../../telemetry/telemetry.module';
import { AcceptedModems } from './accepted-modems';
import { CallCarrier } from './call-carrier';
import { DisplayDecoder } from './display-decoder';
import { SmrCarrier } from './smr-carrier';
import { SmrProgress } from './smr-progress';
import { SmrReplies } from './smr-replies';

/** Commands to an α2 by SMS (GSM mode) and by a call (GSM and Modem mode). */
@Module({
  imports: [
    ProfilesModule,
    SitesModule,
    ModemsModule,
    CallsModule,
    MessagesModule,
    TelemetryModule,
    CommandsModule,
    RemoteAccessModule,
  ],
  providers: [AcceptedModems, SmrProgress, SmrCarrier, SmrReplies, DisplayDecoder, CallCarrier],
})
export class Alpha2SmsModule {}
