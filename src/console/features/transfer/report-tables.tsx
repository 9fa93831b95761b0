import type { ReactNode } from 'react';
import type { Paged, Schema } from '../../api';
import { Badge, Banner, count, Empty, Panel, Table } from '../../kit';

type Report = Schema<'ImportReport'>;
const ACTIONS = { add: 'Add', change: 'Change', nothing: 'Unchanged' };

function labelOf({ fields }: Report, field: string): string {
  return fields.find(({ name }) => name === field)?.label ?? field;
}

function unitOf(format: Report['format']): string {
  return format === 'vcard' ? 'Line' : 'Row';
}

export function ErrorTable({ report: { errors, counts, format } }: { report: Report }): ReactNode {
  return (
    <Panel title="Errors">
      <Banner tone="danger">
        Nothing is imported while the file has {count(counts.errors, 'error')}. Mend it and choose it again.
        {counts.errors > errors.length && ` The first ${errors.length} are listed.`}
      </Banner>
      <Table
        label="Errors"
        list={{ items: errors }}
        empty={null}
        columns={[
          {
            title: 'Where',
            kind: 'main',
            width: '8em',
            cell: ({ row }) => <strong>{row === null ? 'The file' : `${unitOf(format)} ${row}`}</strong>,
          },
          {
            title: 'Column',
            width: '6em',
            cell: ({ column }) => column,
          },
          {
            title: 'Problem',
            kind: 'prose',
            cell: ({ message }) => message.charAt(0).toUpperCase() + message.slice(1),
          },
        ]}
      />
    </Panel>
  );
}

export function RowTable({ report, paging }: { report: Report; paging: Omit<Paged<unknown>, 'items'> }): ReactNode {
  const describe = ({ field, from, to }: Schema<'ImportRow'>['changes'][number]): string =>
    `${labelOf(report, field)}: ${from === null ? '' : `${from} → `}${to}`;
  return (
    <Table
      label="Rows"
      list={{ items: report.rows, ...paging }}
      empty={<Empty title="No rows that could be imported" />}
      rowClass={({ action }) => (action === 'nothing' ? 'dimmed' : '')}
      columns={[
        { title: unitOf(report.format), width: '4em', cell: ({ row }) => row },
        { title: 'Name', kind: 'main', cell: ({ name }) => <strong>{name}</strong> },
        {
          title: 'Action',
          cell: ({ action }) => <Badge tone={action === 'nothing' ? 'quiet' : 'plain'}>{ACTIONS[action]}</Badge>,
        },
        {
          title: 'Values',
          kind: 'prose',
          cell: ({ action, changes }) =>
            changes
              .filter(({ field }) => action !== 'add' || field !== 'name')
              .map(describe)
              .join(' · ') || null,
        },
      ]}
    />
  );
}
