import type { ReactNode } from 'react';
import { type Schema, usePaged } from '../../api';
import {
  asLabel,
  Badge,
  count,
  Empty,
  Filters,
  formatDuration,
  LinkToSite,
  SelectFilter,
  Table,
  Time,
  type Tone,
  useFilters,
} from '../../kit';

type Call = Schema<'Call'>;

const TONES: Partial<Record<Call['state'], Tone>> = {
  queued: 'plain',
  ringing: 'plain',
  connected: 'plain',
  busy: 'warning',
  'no-answer': 'warning',
  'no-carrier': 'warning',
  'carrier-lost': 'warning',
  unknown: 'warning',
  'no-dialtone': 'danger',
  failed: 'danger',
};

function lengthOf({ seconds, rings }: Call): string | undefined {
  if (seconds) return formatDuration(seconds);
  return rings ? count(rings, 'ring') : undefined;
}

export function CallList({ siteId }: { siteId?: number }): ReactNode {
  const {
    values: { direction },
    filter,
  } = useFilters<Call>();
  const list = usePaged('/api/v1/calls', { query: { direction, siteId } });
  return (
    <>
      <Filters>
        <SelectFilter
          label="Direction"
          all="In and out"
          options={[
            ['in', 'Incoming'],
            ['out', 'Outgoing'],
          ]}
          {...filter('direction')}
        />
      </Filters>
      <Table
        label="Calls"
        list={list}
        empty={<Empty title="No calls">Calls to and from the modems are listed here, missed ones too.</Empty>}
        columns={[
          {
            title: 'From or to',
            kind: 'main',
            cell: (call) => (
              <>
                <span className="muted">{call.direction === 'in' ? 'From ' : 'To '}</span>
                {call.siteId && !siteId ? (
                  <>
                    <LinkToSite of={call} />
                    <small>{call.number}</small>
                  </>
                ) : (
                  <strong>{call.number ?? (call.withheld ? 'a withheld number' : 'an unknown number')}</strong>
                )}
              </>
            ),
          },
          {
            title: 'Kind',
            cell: ({ kind, purpose, requestedBy }) => (
              <>
                {kind === 'data' ? 'Data call' : 'Ring'}
                <small>{[purpose && asLabel(purpose), requestedBy].filter(Boolean).join(' · ')}</small>
              </>
            ),
          },
          {
            title: 'Result',
            cell: ({ state, problem }) => (
              <>
                <Badge tone={TONES[state] ?? 'quiet'}>{asLabel(state)}</Badge>
                <small>{problem}</small>
              </>
            ),
          },
          { title: 'Length', cell: lengthOf },
          { title: 'Time', cell: ({ startedAt, createdAt }) => <Time at={startedAt ?? createdAt} /> },
        ]}
      />
    </>
  );
}
