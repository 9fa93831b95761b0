import type { ReactNode } from 'react';
import { type Feature, MainPage, Tabs, useCan } from '../../kit';
import { AccountsTab } from './accounts-tab';
import { FallbackTab } from './fallback-tab';
import { ForwardingTab } from './forwarding-tab';
import { LogTab } from './log-tab';
import { RelayTab } from './relay-tab';

const LOG = { path: 'log', label: 'Log', Content: LogTab };
const SET_UP = [
  { path: 'relay', label: 'SMS to mail', Content: RelayTab },
  { path: 'forwarding', label: 'Forwarding', Content: ForwardingTab },
  { path: 'accounts', label: 'Mail to SMS', Content: AccountsTab },
  { path: 'fallback', label: 'Fallback', Content: FallbackTab },
];

function MailGatewayPage(): ReactNode {
  const can = useCan();
  return (
    <MainPage
      title="Mail gateway"
      about="Turns SMS into mail and mail into SMS. Every path is closed until it is opened."
    >
      {can('administrator') ? <Tabs base="/mail-gateway" tabs={[LOG, ...SET_UP]} props={{}} /> : <LogTab />}
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [{ path: '/mail-gateway/:tab?', Page: MailGatewayPage }],
  navigation: [{ section: 'Set up', order: 50, label: 'Mail gateway', to: '/mail-gateway' }],
};
