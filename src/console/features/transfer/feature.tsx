import type { ReactNode } from 'react';
import { type Feature, MainPage, Tabs, useCan } from '../../kit';
import { ExportTab } from './export-tab';
import { ImportTab } from './import-tab';

const TABS = [
  { path: 'sites', label: 'Import sites', Content: () => <ImportTab list="sites" /> },
  { path: 'contacts', label: 'Import contacts', Content: () => <ImportTab list="contacts" /> },
  { path: 'export', label: 'Export', Content: ExportTab },
];

function TransferPage(): ReactNode {
  const can = useCan();
  return (
    <MainPage title="Import and export">
      {can('administrator') ? <Tabs base="/transfer" tabs={TABS} props={{}} /> : <ExportTab />}
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [{ path: '/transfer/:tab?', Page: TransferPage }],
  navigation: [{ section: 'Set up', order: 70, label: 'Import and export', to: '/transfer' }],
};
