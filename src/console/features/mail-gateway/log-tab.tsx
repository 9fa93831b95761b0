import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { type Schema, usePaged } from '../../api';
import {
  asLabel,
  Badge,
  Empty,
  Filters,
  LinkToSite,
  optionsOf,
  SelectFilter,
  Table,
  Time,
  useFilters,
} from '../../kit';

type Entry = Schema<'GatewayLogEntry'>;

const PATHS: Record<Entry['path'], string> = {
  relay: 'SMS to mail',
  forward: 'Forwarding',
  'mail-to-sms': 'Mail to SMS',
  'site-mail': 'Mail from a site',
  fallback: 'Fallback',
  listener: 'SMTP listener',
};

export function LogTab(): ReactNode {
  const {
    values: { path, outcome },
    filter,
    any,
  } = useFilters<Entry>();
  return (
    <>
      <Filters>
        <SelectFilter label="Path" all="All paths" options={Object.entries(PATHS)} {...filter('path')} />
        <SelectFilter
          label="Outcome"
          all="Any outcome"
          options={optionsOf(['relayed', 'refused', 'duplicate'])}
          {...filter('outcome')}
        />
      </Filters>
      <Table
        label="Gateway log"
        list={usePaged('/api/v1/mail-gateway/log', { query: { path, outcome } })}
        empty={
          <Empty title={any ? 'No entry matches' : 'Nothing has come through yet'}>
            What is relayed or refused is listed here for 90 days.
          </Empty>
        }
        columns={[
          { title: 'From', kind: 'main', cell: ({ sender, source }) => <strong>{sender ?? source}</strong> },
          { title: 'To', cell: ({ recipient }) => recipient },
          { title: 'Site', cell: (entry) => <LinkToSite of={entry} /> },
          {
            title: 'Path',
            cell: (entry) =>
              entry.messageId ? (
                <Link to={`/messages/${entry.messageId}`}>{PATHS[entry.path]}</Link>
              ) : (
                PATHS[entry.path]
              ),
          },
          {
            title: 'Outcome',
            cell: (entry) => (
              <>
                <Badge tone={entry.outcome === 'refused' ? 'warning' : 'quiet'}>{asLabel(entry.outcome)}</Badge>
                <small>{entry.detail ?? (entry.reason && asLabel(entry.reason))}</small>
              </>
            ),
          },
          { title: 'Time', cell: ({ at }) => <Time at={at} /> },
        ]}
      />
    </>
  );
}
