import { Module } from '@nestjs/common';
import { MailModule } from '../mail/mail.module';
import { MessagesModule } from '../messages/messages.module';
import { SitesModule } from '../sites/sites.module';
import { UsersModule } from '../users/users.module';
import { GatewayAccountsController } from './accounts/accounts.controller';
import { AccountsService } from './accounts/accounts.service';
import { SmsFallback } from './sms-fallback';
import { Forwarder } from './forwarding/forwarder';
import { ForwardingRulesController } from './forwarding/forwarding-rules.controller';
import { ForwardingRulesService } from './forwarding/forwarding-rules.service';
import { KnownNumbers } from './known-numbers';
import { MailConverter } from './listener/mail-converter';
import { ListenerSettings } from './listener/listener-settings';
import { MailIntake } from './listener/mail-intake';
import { Recipients } from './listener/recipients';
import { SmtpDialogue } from './listener/smtp-dialogue';
import { SmtpListener } from './listener/smtp-listener';
import { GatewayLog } from './log/gateway-log';
import { MailGatewayConsumer } from './mail-gateway.consumer';
import { MailGatewayController } from './mail-gateway.controller';
import { GatewayOptions } from './options';
import { Relay } from './sms-to-mail/relay';
import { SmsMailer } from './sms-to-mail/sms-mailer';

const smsToMail = [SmsMailer, Relay, Forwarder, ForwardingRulesService];
const listener = [AccountsService, ListenerSettings, Recipients, MailConverter, MailIntake, SmtpDialogue, SmtpListener];

@Module({
  imports: [UsersModule, SitesModule, MailModule, MessagesModule],
  controllers: [MailGatewayController, GatewayAccountsController, ForwardingRulesController],
  providers: [GatewayOptions, GatewayLog, KnownNumbers, SmsFallback, ...smsToMail, ...listener, MailGatewayConsumer],
  exports: [GatewayOptions, MailGatewayConsumer],
})
export class MailGatewayModule {}
