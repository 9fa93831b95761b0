import type { ReactNode } from 'react';
import { type Feature, MainPage } from '../../kit';
import { AlarmList } from './alarm-list';
import { AlarmPage } from './alarm-page';
import { AlarmSummary, WaitingCount } from './alarm-summary';
import './alarms.css';

function AlarmsPage(): ReactNode {
  return (
    <MainPage title="Alarms">
      <AlarmList />
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [
    { path: '/alarms', Page: AlarmsPage },
    { path: '/alarms/:id', Page: AlarmPage },
  ],
  navigation: [{ section: 'Watch', order: 10, label: 'Alarms', to: '/alarms', Count: WaitingCount }],
  statusItems: [{ Item: AlarmSummary }],
  siteTabs: [{ order: 20, path: 'alarms', label: 'Alarms', Content: ({ site }) => <AlarmList siteId={site.id} /> }],
};
