import { keepPreviousData } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, follows, type Schema, usePaged } from '../../api';
import { asLabel, type Band, Empty, Loaded, Panel, TimeChart, useNow } from '../../kit';

export const MINUTE = 60_000;
export const iso = (at: number): string => new Date(at).toISOString();

/** The hours up to now. It moves on once a minute, and ends a little ahead so that the newest reading is in it. */
export function useLast(hours: number): Band {
  const end = Math.ceil(useNow() / MINUTE + 1) * MINUTE;
  return [end - hours * 60 * MINUTE, end];
}

export function numbersOf(values: Schema<'SiteValues'> | undefined): Schema<'CurrentValue'>[] {
  return values?.items.filter(({ type }) => type === 'number') ?? [];
}

export function TrendCharts({
  numbers,
  ...shared
}: Pick<TrendProps, 'siteId' | 'span' | 'onZoom'> & { numbers: Schema<'CurrentValue'>[] }): ReactNode {
  const { siteId, span } = shared;
  const limits =
    api.useQuery('get', '/api/v1/sites/{id}/limits', { params: { path: { id: siteId } } }).data?.items ?? [];
  const alarms = usePaged('/api/v1/alarms', { query: { siteId, to: iso(span[1]), limit: 500 } }).items ?? [];
  return (
    <div className="trends">
      {numbers.map((value) => (
        <Trend key={value.field} {...shared} {...{ value, limits, alarms }} />
      ))}
    </div>
  );
}

interface TrendProps {
  siteId: number;
  value: Schema<'CurrentValue'>;
  span: Band;
  limits: Schema<'SiteLimit'>[];
  alarms: Schema<'Alarm'>[];
  onZoom?: (span: Band | undefined) => void;
}

function Trend({
  siteId,
  value: { field, label = asLabel(field), unit },
  span,
  limits,
  alarms,
  onZoom,
}: TrendProps): ReactNode {
  const params = { path: { id: siteId }, query: { field, from: iso(span[0]), to: iso(span[1]), points: 300 } };
  const query = api.useQuery(
    'get',
    '/api/v1/sites/{id}/trend',
    { params },
    { ...follows('readings'), placeholderData: keepPreviousData },
  );
  const lines = limits.flatMap(({ field: watched, name, effective: { limit } }) =>
    watched === field && limit !== undefined ? [{ label: `${name} ${limit}`, value: limit }] : [],
  );
  // A fault screen concerns every value of the site, and a limit only its own.
  const bands = alarms
    .filter(({ key }) =>
      [`rule:above:${field}:`, `rule:below:${field}:`, 'rule:screen:'].some((start) => key.startsWith(start)),
    )
    .map(({ raisedAt, active, clearedAt }): Band => [
      Date.parse(raisedAt),
      active ? span[1] : Date.parse(clearedAt ?? raisedAt),
    ]);
  return (
    <Panel title={unit ? `${label} (${unit})` : label}>
      <Loaded query={query}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty title="No readings in this time" />
          ) : (
            <TimeChart
              label={`${label}, between ${Math.min(...items.map(({ min }) => min))} and ${Math.max(...items.map(({ max }) => max))} ${unit ?? ''}`}
              times={items.map(({ at }) => Date.parse(at))}
              series={[
                { label: 'Highest', shape: 'faint', values: items.map(({ max }) => max) },
                { label: 'Lowest', shape: 'faint', values: items.map(({ min }) => min) },
                { label: 'Mean', values: items.map(({ mean }) => mean) },
              ]}
              limits={lines}
              {...{ unit, span, bands, onZoom }}
            />
          )
        }
      </Loaded>
    </Panel>
  );
}
