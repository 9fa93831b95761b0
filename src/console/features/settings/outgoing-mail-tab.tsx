import type { ReactNode } from 'react';
import { type Schema, usePaged } from '../../api';
import {
  asLabel,
  Badge,
  count,
  Empty,
  Filters,
  optionsOf,
  SelectFilter,
  Table,
  Time,
  type Tone,
  useFilters,
} from '../../kit';

type Mail = Schema<'Mail'>;

function toneOf({ state, lastError }: Mail): Tone {
  if (state === 'queued') return lastError ? 'warning' : 'plain';
  return state === 'failed' ? 'danger' : 'quiet';
}

export function OutgoingMailTab(): ReactNode {
  const {
    values: { state },
    filter,
  } = useFilters<Mail>();
  return (
    <>
      <Filters>
        <SelectFilter
          label="State"
          all="Any state"
          options={optionsOf(['queued', 'sent', 'failed'])}
          {...filter('state')}
        />
      </Filters>
      <Table
        label="Outgoing mail"
        list={usePaged('/api/v1/mails', { query: { state } })}
        empty={<Empty title="No mail" />}
        columns={[
          { title: 'Subject', kind: 'main', cell: ({ subject }) => subject },
          { title: 'To', cell: ({ recipient }) => recipient },
          {
            title: 'State',
            cell: (mail) => (
              <>
                <Badge tone={toneOf(mail)}>{asLabel(mail.state)}</Badge>
                {mail.state !== 'sent' && mail.lastError && (
                  <small>
                    {count(mail.attempts, 'try', 'tries')}: {mail.lastError}
                  </small>
                )}
              </>
            ),
          },
          { title: 'Time', cell: ({ sentAt, createdAt }) => <Time at={sentAt ?? createdAt} /> },
        ]}
      />
    </>
  );
}
