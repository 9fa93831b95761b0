import type { ReactNode } from 'react';
import { DialogButton, type Feature, MainPage } from '../../kit';
import { MessageList } from './message-list';
import { MessagePage } from './message-page';
import { SendDialog } from './send-dialog';

function MessagesPage(): ReactNode {
  return (
    <MainPage
      title="Messages"
      actions={
        <DialogButton needs="operator" variant="primary" dialog={<SendDialog />}>
          Send SMS
        </DialogButton>
      }
    >
      <MessageList />
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [
    { path: '/messages', Page: MessagesPage },
    { path: '/messages/:id', Page: MessagePage },
  ],
  navigation: [{ section: 'Watch', order: 30, label: 'Messages', to: '/messages' }],
  siteTabs: [
    { order: 40, path: 'messages', label: 'Messages', Content: ({ site }) => <MessageList siteId={site.id} /> },
  ],
};
