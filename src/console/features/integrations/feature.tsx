import type { ReactNode } from 'react';
import { type Feature, MainPage, Tabs } from '../../kit';
import { DeliveriesTab } from './deliveries-tab';
import { HeartbeatTab } from './heartbeat-tab';
import { MqttTab } from './mqtt-tab';
import { WebhooksTab } from './webhooks-tab';
import './integrations.css';

const TABS = [
  { path: 'webhooks', label: 'Webhooks', Content: WebhooksTab },
  { path: 'deliveries', label: 'Deliveries', Content: DeliveriesTab },
  { path: 'mqtt', label: 'MQTT', Content: MqttTab },
  { path: 'monitoring', label: 'Monitoring', Content: HeartbeatTab },
];

function IntegrationsPage(): ReactNode {
  return (
    <MainPage title="Integrations" about="How other systems hear of alarms and readings, and of Sitewire itself.">
      <Tabs base="/integrations" tabs={TABS} props={{}} />
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [{ path: '/integrations/:tab?', Page: IntegrationsPage, needs: 'administrator' }],
  navigation: [{ section: 'Set up', order: 60, label: 'Integrations', to: '/integrations', needs: 'administrator' }],
};
