import { Injectable } from '@nestjs/common';
import { SECOND } from '../libs/time';
import { AutomationConsumer } from './automation/automation.consumer';
import { EscalationConsumer } from './escalation/escalation.consumer';
import { IntegrationsConsumer } from './integrations/integrations.consumer';
import { MailGatewayConsumer } from './mail-gateway/mail-gateway.consumer';
import { Events } from './platform/events/events';
import { SelfTestMail } from './self-test/self-test-mail';

/** A consumer that hangs may hold the row of a site, and that site's next alarm would wait for it. */
const TIME_LIMIT = 10 * SECOND;

/** Everything that acts on events. Each consumer has its own queue and its own transactions. */
@Injectable()
export class EventConsumers {
  constructor(
    events: Events,
    escalation: EscalationConsumer,
    automation: AutomationConsumer,
    integrations: IntegrationsConsumer,
    mailGateway: MailGatewayConsumer,
    selfTest: SelfTestMail,
  ) {
    // No time limit: on a slow database, a late notice is better than none.
    events.addConsumer('escalation', escalation);
    // The self-test shares that queue, since it must fail when alarms are stuck there.
    events.addConsumer('escalation', selfTest);
    events.addConsumer('automation', automation, TIME_LIMIT);
    events.addConsumer('integrations', integrations, TIME_LIMIT);
    events.addConsumer('mail-gateway', mailGateway, TIME_LIMIT);
  }
}
