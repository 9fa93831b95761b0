import type { ReactNode } from 'react';
import { usePaged } from '../../api';
import { asLabel, Empty, Filters, PeriodFilter, SearchFilter, Table, Time, useFilters } from '../../kit';

/** Nested details as lines of "name: value". */
function linesOf(value: unknown, name = ''): string[] {
  if (typeof value !== 'object' || value === null)
    return [`${name}: ${typeof value === 'string' ? value : value === null ? 'none' : JSON.stringify(value)}`];
  return Object.entries(value).flatMap(([key, inner]) =>
    linesOf(inner, name ? `${name} › ${Array.isArray(value) ? Number(key) + 1 : key}` : asLabel(key)),
  );
}

export function AuditTab(): ReactNode {
  const {
    values: { search, from, to },
    filter,
  } = useFilters<{ search: string; from: string; to: string }>();
  return (
    <>
      <Filters>
        <SearchFilter label="Search who or what" {...filter('search')} />
        <PeriodFilter />
      </Filters>
      <Table
        label="Audit log"
        list={usePaged('/api/v1/audit', { query: { search, from, to } })}
        empty={<Empty title="No entries" />}
        columns={[
          { title: 'Time', cell: ({ at }) => <Time at={at} exact /> },
          {
            title: 'Who',
            cell: ({ actor, address }) => (
              <>
                {actor}
                <small>{address}</small>
              </>
            ),
          },
          {
            title: 'What',
            kind: 'main',
            cell: ({ action, target }) => (
              <>
                <strong>{action}</strong>
                <small>{target}</small>
              </>
            ),
          },
          {
            title: 'Details',
            kind: 'prose',
            cell: ({ details }) => {
              const lines = linesOf(details ?? {});
              return (
                lines.length > 0 && (
                  <details>
                    <summary>Details</summary>
                    <p className="message-text">{lines.join('\n')}</p>
                  </details>
                )
              );
            },
          },
        ]}
      />
    </>
  );
}
