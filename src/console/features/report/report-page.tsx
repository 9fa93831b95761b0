import { keepPreviousData } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, follows, useAll } from '../../api';
import { Filters, formatTime, Loaded, MainPage, SelectFilter, SiteField, useFilters, useNow } from '../../kit';
import { Figures } from './figures';
import { Rankings } from './rankings';

const HOUR = 3_600_000;

export function ReportPage(): ReactNode {
  const {
    values: { days, group, siteId },
    filter,
  } = useFilters<{ days: string; group: string; siteId: string }>();
  const groups = useAll('/api/v1/site-groups').items ?? [];
  const from = new Date((Math.floor(useNow() / HOUR) - (Number(days) || 7) * 24) * HOUR).toISOString();
  const report = api.useQuery(
    'get',
    '/api/v1/alarm-report',
    { params: { query: { from, group, siteId } } },
    { placeholderData: keepPreviousData, ...follows() },
  );
  return (
    <MainPage
      title="Alarm report"
      about={report.data && `${formatTime(report.data.from)} to ${formatTime(report.data.to)}`}
    >
      <Filters>
        <SelectFilter
          label="Period"
          all="Last 7 days"
          options={[
            ['1', 'Last 24 hours'],
            ['30', 'Last 30 days'],
            ['90', 'Last 90 days'],
            ['365', 'Last year'],
          ]}
          {...filter('days')}
        />
        <SelectFilter
          label="Group"
          all="Any group"
          options={groups.map(({ name }) => [name, name])}
          {...filter('group')}
        />
        <SiteField
          label="Site"
          name="siteId"
          value={Number(siteId) || null}
          onChange={(id) => filter('siteId').onChange(String(id ?? ''))}
        />
      </Filters>
      <Loaded query={report}>
        {(data) => (
          <>
            <Figures report={data} />
            <Rankings report={data} />
          </>
        )}
      </Loaded>
    </MainPage>
  );
}
