import type { ReactNode } from 'react';
import { api, type Schema } from '../../api';
import { asLabel, Badge, count, Empty, formatDuration, Panel, useNow } from '../../kit';

type Current = Schema<'CurrentValue'>;

const DAY_IN_MINUTES = 1440;

export const labelOf = ({ field, label }: Current): string => label ?? asLabel(field);

export function formatReading(value: number | string): string {
  return value.toLocaleString('en-GB', { maximumFractionDigits: 6 });
}

/** An A-98 reports 32 inputs, however few are wired. */
function isSpare({ field, label, value }: Current): boolean {
  return value === 'off' && label === field.replace(/^input\./, 'Input ');
}

export function CurrentValues({
  siteId,
  items,
  readAt,
}: {
  siteId: number;
  items: Current[];
  readAt: number;
}): ReactNode {
  const limits =
    api.useQuery('get', '/api/v1/sites/{id}/limits', { params: { path: { id: siteId } } }).data?.items ?? [];
  const staleMinutes = Math.min(...limits.map(({ effective }) => effective.minutes ?? Infinity));
  const staleSeconds = 60 * (Number.isFinite(staleMinutes) ? staleMinutes : DAY_IN_MINUTES);
  const spare = items.filter(isSpare);
  const tiles = (shown: Current[]): ReactNode => (
    <dl className="values">
      {shown.map((item) => (
        <Value key={item.field} {...{ item, readAt, staleSeconds }} />
      ))}
    </dl>
  );
  return (
    <Panel title="Current values">
      {items.length === 0 && (
        <Empty title="No values yet">They are read from the site&apos;s messages or link, as its profile says.</Empty>
      )}
      {items.length > spare.length && tiles(items.filter((item) => !isSpare(item)))}
      {spare.length > 0 && (
        <details>
          <summary className="muted">Off: {count(spare.length, 'unnamed input')}</summary>
          {tiles(spare)}
        </details>
      )}
    </Panel>
  );
}

function Value({ item, readAt, staleSeconds }: { item: Current; readAt: number; staleSeconds: number }): ReactNode {
  const { value, unit, problem } = item;
  // From the server's count, since this computer's clock may be wrong.
  const age = item.ageSeconds + Math.max(0, useNow() - readAt) / 1000;
  const isStale = age > staleSeconds;
  return (
    <div data-stale={isStale}>
      <dt>{labelOf(item)}</dt>
      <dd>
        {value === null ? (
          <>
            <Badge tone="warning">Unreadable</Badge>
            <small>{problem}</small>
          </>
        ) : (
          <>
            <strong>{formatReading(value)}</strong> {unit}
          </>
        )}
        <small>
          {age < 60 ? 'Just now' : `${formatDuration(age)} ago`} {isStale && <Badge tone="warning">Stale</Badge>}
        </small>
      </dd>
    </div>
  );
}
