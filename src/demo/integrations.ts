import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Application } from '../application';
import { WebhooksService } from '../integrations/webhooks/webhooks.service';
import { ForwardingRulesService } from '../mail-gateway/forwarding/forwarding-rules.service';
import { newForwardingRuleSchema } from '../mail-gateway/forwarding/forwarding.schema';
import { type DemoSite, withScenario } from './fleet';
import type { DemoSimulation } from './simulation';

/** Others who hear from Sitewire: a ticket system on loopback, and a contractor who gets one site's messages. */
export async function addIntegrations(
  server: Application,
  simulation: DemoSimulation,
  fleet: DemoSite[],
): Promise<void> {
  const tickets = createServer((_, response) => response.writeHead(204).end());
  await once(tickets.listen(0, '127.0.0.1'), 'listening');
  simulation.keep({ close: () => tickets.close().closeAllConnections() });
  await server.get(WebhooksService).create({
    name: 'Ticket system',
    url: `http://127.0.0.1:${(tickets.address() as AddressInfo).port}/alarms`,
    events: ['alarm.raised', 'alarm.cleared'],
  });
  const siteId = withScenario(fleet, 'new-screen').site.id;
  await server
    .get(ForwardingRulesService)
    .save(newForwardingRuleSchema.parse({ name: 'Rake contractor', siteId, recipients: ['contractor@example.org'] }));
}
