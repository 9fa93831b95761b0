import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { type Schema, usePaged } from '../../api';
import { Badge, Empty, Panel, SelectFilter, Table, Time } from '../../kit';
import { formatReading, labelOf } from './current-values';

interface ListProps {
  siteId: number;
  fields: Schema<'CurrentValue'>[];
  period: { from: string; to?: string };
}

/** The readings one by one, which is the only history that a state or a text has. */
export function ReadingList({ siteId, fields, period }: ListProps): ReactNode {
  const [chosen, setChosen] = useState('');
  const query = { ...period, field: chosen || undefined, limit: 20 };
  const known = new Map(fields.map((each) => [each.field, each]));
  return (
    <Panel
      title="Readings"
      actions={
        <SelectFilter
          label="Reading"
          all="All values"
          options={fields.map((each) => [each.field, labelOf(each)])}
          value={chosen}
          onChange={setChosen}
        />
      }
    >
      <Table
        label="Readings"
        list={usePaged('/api/v1/sites/{id}/readings', { path: { id: siteId }, query })}
        empty={<Empty title="No readings in this time" />}
        columns={[
          {
            title: 'Reading',
            kind: 'main',
            cell: ({ field, value, problem }) => {
              const current = known.get(field);
              return (
                <>
                  {current ? labelOf(current) : field}:{' '}
                  {value === null ? (
                    <Badge tone="warning">Unreadable</Badge>
                  ) : (
                    <strong>
                      {formatReading(value)} {current?.unit}
                    </strong>
                  )}
                  <small>{problem}</small>
                </>
              );
            },
          },
          { title: 'Time', kind: 'prose', cell: ({ at }) => <Time at={at} exact /> },
          {
            title: 'Source',
            kind: 'minor',
            cell: ({ messageId }) => messageId && <Link to={`/messages/${messageId}`}>Message {messageId}</Link>,
          },
        ]}
      />
    </Panel>
  );
}
