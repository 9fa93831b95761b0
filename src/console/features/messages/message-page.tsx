import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, useAll } from '../../api';
import {
  asLabel,
  Banner,
  Columns,
  Facts,
  LinkToSite,
  Loaded,
  MainPage,
  Panel,
  Time,
  useContributions,
  useRouteId,
} from '../../kit';
import { MessageButtons, MessageContent, MessageStateBadge, peerOf } from './message-parts';

export function MessagePage(): ReactNode {
  const actions = useContributions('messageActions');
  const modems = useAll('/api/v1/modems').items;
  return (
    <Loaded query={api.useQuery('get', '/api/v1/messages/{id}', useRouteId())}>
      {(message) => {
        const isIn = message.direction === 'in';
        const modem = modems?.find(({ id }) => id === message.modemId);
        return (
          <MainPage
            title={`Message ${isIn ? 'from' : 'to'} ${message.siteName ?? peerOf(message)}`}
            parent={['Messages', '/messages']}
            about={<MessageStateBadge message={message} />}
            actions={
              <>
                <MessageButtons message={message} />
                {actions.map(({ Action }, index) => (
                  <Action key={index} message={message} />
                ))}
              </>
            }
          >
            {message.problem && <Banner tone="warning">{message.problem}</Banner>}
            <Columns>
              <Panel title="Content">
                <MessageContent message={message} />
              </Panel>
              <Panel title="Details">
                <Facts
                  of={{
                    Site: message.siteId && <LinkToSite of={message} />,
                    From: message.from,
                    To: message.to,
                    Through:
                      message.channel === 'mail'
                        ? 'E-mail'
                        : modem && <Link to={`/modems/${modem.id}`}>{modem.name}</Link>,
                    Purpose: !isIn && asLabel(message.meaning),
                    'Asked for by': message.requestedBy,
                    [isIn ? 'Stored' : 'Queued']: <Time at={message.createdAt} exact />,
                    Sent: message.sentAt && <Time at={message.sentAt} exact />,
                    Delivered: message.deliveredAt && <Time at={message.deliveredAt} exact />,
                  }}
                />
              </Panel>
            </Columns>
            {isIn && message.text && (
              <Panel title="As it arrived">
                <pre>{message.text}</pre>
              </Panel>
            )}
            {message.pdus.length > 0 && (
              <Panel title={isIn ? 'PDUs' : 'Delivery reports'}>
                {message.pdus.map((pdu, index) => (
                  <pre key={index}>{pdu}</pre>
                ))}
                <small>
                  <code>sitewire decode</code> explains a PDU.
                </small>
              </Panel>
            )}
          </MainPage>
        );
      }}
    </Loaded>
  );
}
