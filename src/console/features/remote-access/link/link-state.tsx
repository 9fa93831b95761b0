import type { ReactNode } from 'react';
import { linkViewsOf } from '../../../devices/device-families';
import { Badge, formatDuration } from '../../../kit';
import type { Link, LinkProps } from '../site-link';

export function LinkStateBadge({ link: { enabled, problem, answeredAt, kind, device } }: LinkProps): ReactNode {
  if (!enabled) return <Badge>Disabled</Badge>;
  if (linkViewsOf(kind).isBridgeOnly?.(device)) return <Badge tone="quiet">Bridge only</Badge>;
  if (!problem) return <Badge tone="quiet">{answeredAt ? 'Answering' : 'Not polled yet'}</Badge>;
  return (
    <>
      <Badge tone="danger">Failing</Badge> <small>{problem}</small>
    </>
  );
}

export function describePolling({ polledEverySeconds: seconds }: Link): string {
  if (seconds === null) return 'On demand';
  return `Every ${seconds % 60 === 0 ? formatDuration(seconds) : `${seconds} s`}`;
}
