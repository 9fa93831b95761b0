import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { Allowed, type Feature, MainPage, Tabs, useContributions } from '../../kit';
import { AuditTab } from './audit-tab';
import { InstallationTab } from './installation-tab';
import { MailServerTab } from './mail-server-tab';
import { OutgoingMailTab } from './outgoing-mail-tab';
import { TokensTab } from './tokens-tab';
import { UsersTab } from './users-tab';

function SettingsPage(): ReactNode {
  return (
    <MainPage
      title="Settings"
      actions={
        <Allowed needs="administrator">
          <Link className="button" to="/first-run">
            Guide and test alarm
          </Link>
        </Allowed>
      }
    >
      <Tabs base="/settings" tabs={useContributions('settingsTabs')} props={{}} />
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [{ path: '/settings/:tab?', Page: SettingsPage, needs: 'operator' }],
  navigation: [{ section: 'Set up', order: 90, label: 'Settings', to: '/settings', needs: 'operator' }],
  settingsTabs: [
    { order: 10, path: 'installation', label: 'Installation', Content: InstallationTab, needs: 'administrator' },
    { order: 20, path: 'mail-server', label: 'Mail server', Content: MailServerTab, needs: 'administrator' },
    { order: 30, path: 'mail', label: 'Outgoing mail', Content: OutgoingMailTab, needs: 'operator' },
    { order: 70, path: 'users', label: 'Users', Content: UsersTab, needs: 'administrator' },
    { order: 80, path: 'tokens', label: 'API tokens', Content: TokensTab, needs: 'administrator' },
    { order: 90, path: 'audit', label: 'Audit log', Content: AuditTab, needs: 'administrator' },
  ],
};
