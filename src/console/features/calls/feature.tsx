import { type Feature, MainPage } from '../../kit';
import { CallList } from './call-list';

export const feature: Feature = {
  routes: [
    {
      path: '/calls',
      Page: () => (
        <MainPage title="Calls">
          <CallList />
        </MainPage>
      ),
    },
  ],
  navigation: [{ section: 'Watch', order: 40, label: 'Calls', to: '/calls' }],
  siteTabs: [{ order: 50, path: 'calls', label: 'Calls', Content: ({ site }) => <CallList siteId={site.id} /> }],
};
