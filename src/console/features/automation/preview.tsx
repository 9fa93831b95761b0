import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { type Body, dataOf, follows, http, type Schema } from '../../api';
import { Badge, Banner, count, formatTime, Table } from '../../kit';

const TYPING_MS = 400;
const SITES_SHOWN = 8;
const LATER_RUNS_SHOWN = 2;

type Subject = { schedule: Body<'/api/v1/schedules', 'post'> } | { rule: Body<'/api/v1/rules', 'post'> };
type Item = Schema<'AutomationPreview'>['items'][number];

function fetchPreview(subject: Subject): Promise<Schema<'AutomationPreview'>> {
  return 'rule' in subject
    ? dataOf(http.POST('/api/v1/rules/preview', { body: subject.rule }))
    : dataOf(http.POST('/api/v1/schedules/preview', { body: subject.schedule }));
}

function trouble({ refusal, warnings }: Item): number {
  return refusal ? 2 : Math.min(warnings.length, 1);
}

function describeRuns([first, ...later]: string[]): ReactNode {
  if (!first) return 'None';
  return (
    <>
      {formatTime(first)}
      <small>
        {later
          .slice(0, LATER_RUNS_SHOWN)
          .map((at) => formatTime(at))
          .join(' · ')}
      </small>
    </>
  );
}

/** What each site would get. It follows the form, and never shows the answer to an earlier state of it. */
export function ActionPreview(subject: Subject): ReactNode {
  const asked = JSON.stringify(subject);
  const [settled, setSettled] = useState(asked);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(asked), TYPING_MS);
    return () => clearTimeout(timer);
  }, [asked]);
  const { data, error } = useQuery({
    queryKey: ['get', 'automation-preview', asked],
    queryFn: () => fetchPreview(subject),
    enabled: settled === asked,
    ...follows(),
  });
  if (error) return <Banner tone="warning">{error.message}</Banner>;
  const items = data?.items.toSorted((a, b) => trouble(b) - trouble(a)).slice(0, SITES_SHOWN);
  return (
    <>
      <Table
        label="What would be sent"
        list={{ items }}
        empty={null}
        columns={[
          { title: 'Site', kind: 'main', cell: ({ siteName }) => <strong>{siteName}</strong> },
          {
            title: 'Would get',
            cell: ({ text, refusal, warnings, modems }) => (
              <>
                {refusal ? <Badge tone="danger">Refused</Badge> : <code>{text ?? 'A call'}</code>}{' '}
                {warnings.length > 0 && <Badge tone="warning">Warning</Badge>}
                <small>{refusal ?? (warnings.join(' ') || modems.map(({ name }) => name).join(' or '))}</small>
              </>
            ),
          },
          'schedule' in subject && {
            title: 'Next runs, your time',
            cell: ({ nextRuns = [] }) => describeRuns(nextRuns),
          },
        ]}
      />
      {data && data.sites > SITES_SHOWN && <small>And {count(data.sites - SITES_SHOWN, 'more site')}.</small>}
    </>
  );
}

export function PreviewGroup({ children }: { children: ReactNode }): ReactNode {
  return (
    <fieldset className="group">
      <legend>What would be sent</legend>
      {children || <p className="muted">This appears when the form is filled in.</p>}
    </fieldset>
  );
}
