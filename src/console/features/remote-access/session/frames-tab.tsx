import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { dataOf, follows, http, queryClient, type Schema } from '../../../api';
import { asLabel, Badge, Button, Empty, Loaded, Panel } from '../../../kit';
import { about, type Link } from '../site-link';
import type { SessionProps } from './use-device';

type Frame = Schema<'LinkFrames'>['items'][number];

const KEPT = 500;
const CLOCK = new Intl.DateTimeFormat('en-GB', {
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
});

async function withNewFrames(link: Link, known: Frame[] = []): Promise<Frame[]> {
  const after = known.at(-1)?.number ?? 0;
  const { items } = await dataOf(
    http.GET('/api/v1/sites/{id}/link/frames', { params: { ...about(link).params, query: { after } } }),
  );
  // The numbers start again when the line has been set up afresh.
  const isRestarted = items.some(({ number }) => number <= after);
  return [...(isRestarted ? [] : known), ...items].slice(-KEPT);
}

export function FramesTab({ link, session: { counters } }: SessionProps): ReactNode {
  const [paused, setPaused] = useState(false);
  const frames = useQuery({
    queryKey: ['frames', link.siteId],
    queryFn: ({ queryKey }) => withNewFrames(link, queryClient.getQueryData(queryKey)),
    refetchInterval: 1000,
    enabled: !paused,
    gcTime: 0,
    ...follows(),
  });
  const figures = Object.entries(counters).map(
    ([name, amount]) => `${asLabel(name)}: ${amount.toLocaleString('en-GB')}`,
  );
  return (
    <Panel
      title="Frames on the line"
      actions={<Button onClick={() => setPaused(!paused)}>{paused ? 'Follow' : 'Pause'}</Button>}
    >
      <small>In hex: → to the device, ← from it.</small>
      <Loaded query={frames}>
        {(items) =>
          items.length === 0 ? (
            <Empty title="No frames yet" />
          ) : (
            <div className="frames mono" role="group" aria-label="Frames" tabIndex={0}>
              <div>
                {items.map(({ number, at, kind, hex }) => (
                  <p key={number} className={kind}>
                    <time dateTime={at}>{CLOCK.format(new Date(at))}</time>
                    <span>{kind === 'sent' ? '→' : '←'}</span>
                    <span>
                      <code>{hex}</code>{' '}
                      {(kind === 'noise' || kind === 'corrupt') && <Badge tone="warning">{asLabel(kind)}</Badge>}
                    </span>
                  </p>
                ))}
              </div>
            </div>
          )
        }
      </Loaded>
      <small>{figures.join(' · ')}</small>
    </Panel>
  );
}
