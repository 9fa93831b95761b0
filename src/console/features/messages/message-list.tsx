import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { usePaged } from '../../api';
import {
  Empty,
  ExportLink,
  Filters,
  LinkToSite,
  PeriodFilter,
  SearchFilter,
  SelectFilter,
  Table,
  Time,
  useFilters,
} from '../../kit';
import {
  type Message,
  MESSAGE_STATE_LOOKS,
  MessageButtons,
  MessageContent,
  MessageStateBadge,
  peerOf,
} from './message-parts';

export function MessageList({ siteId }: { siteId?: number }): ReactNode {
  const {
    values: { search, direction, state, meaning, from, to },
    filter,
    any,
  } = useFilters<Message & Record<'search' | 'from' | 'to', string>>();
  const query = { search, direction, state, meaning, siteId, since: from, until: to };
  const list = usePaged('/api/v1/messages', { query });
  return (
    <>
      <Filters>
        <SearchFilter label="Search text or number" {...filter('search')} />
        <SelectFilter
          label="Direction"
          all="In and out"
          options={[
            ['in', 'Incoming'],
            ['out', 'Outgoing'],
          ]}
          {...filter('direction')}
        />
        <SelectFilter
          label="State"
          all="Any state"
          options={Object.entries(MESSAGE_STATE_LOOKS).map(([value, [label]]) => [value, label])}
          {...filter('state')}
        />
        <SelectFilter
          label="Kind"
          all="Any kind"
          options={[
            ['unrecognised', 'Unrecognised'],
            ['unknown-sender', 'Unknown sender'],
            ['manual', 'Sent by hand'],
          ]}
          {...filter('meaning')}
        />
        <PeriodFilter />
        <ExportLink path="/api/v1/exports/messages" query={query}>
          Export
        </ExportLink>
      </Filters>
      <Table
        label="Messages"
        list={list}
        empty={<Empty title={any ? 'No message matches these filters' : 'No messages yet'} />}
        columns={[
          {
            title: 'From or to',
            kind: 'main',
            cell: (message) => (
              <>
                <span className="muted">{message.direction === 'in' ? 'From ' : 'To '}</span>
                {message.siteId && !siteId ? (
                  <>
                    <LinkToSite of={message} />
                    <small>{peerOf(message)}</small>
                  </>
                ) : (
                  <strong>{peerOf(message)}</strong>
                )}
              </>
            ),
          },
          { title: 'Message', kind: 'prose', cell: (message) => <MessageContent message={message} small /> },
          {
            title: 'State',
            cell: (message) => (
              <>
                <MessageStateBadge message={message} />
                {message.problem && <small>{message.problem}</small>}
              </>
            ),
          },
          { title: 'Time', cell: ({ at }) => <Time at={at} /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (message) => (
              <>
                <MessageButtons message={message} />
                <Link className="button" to={`/messages/${message.id}`}>
                  Details
                </Link>
              </>
            ),
          },
        ]}
      />
    </>
  );
}
