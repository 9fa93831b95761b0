import type { ReactNode } from 'react';
import { Allowed, type Feature, MainPage } from '../../kit';
import { FirstRunNotice } from '../first-run/first-run-notice';
import { Attention } from './attention';
import { FleetPanel, Modems, OnCallPanel, UnknownNumbersPanel } from './panels';
import './overview.css';

function OverviewPage(): ReactNode {
  return (
    <MainPage title="Overview">
      <Allowed needs="administrator">
        <FirstRunNotice />
      </Allowed>
      <div className="overview">
        <FleetPanel />
        <div className="stack">
          <Attention />
        </div>
        <div className="stack">
          <Modems />
          <OnCallPanel />
          <UnknownNumbersPanel />
        </div>
      </div>
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [{ path: '/', Page: OverviewPage }],
  navigation: [{ section: 'Watch', order: 0, label: 'Overview', to: '/' }],
};
