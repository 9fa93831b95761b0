import type { ReactNode } from 'react';
import type { Schema } from '../../api';
import { Badge, formatTime } from '../../kit';

export type Alarm = Schema<'Alarm'>;

export const ALARM_STATE_LABELS: Record<Alarm['state'], string> = {
  unacknowledged: 'Unacknowledged',
  returned: 'Returned, unacknowledged',
  acknowledged: 'Acknowledged',
  shelved: 'Shelved',
  'out-of-service': 'Out of service',
  normal: 'Closed',
};

/** Whether it waits for somebody to acknowledge it. */
export function isWaiting({ state }: Pick<Alarm, 'state'>): boolean {
  return state === 'unacknowledged' || state === 'returned';
}

export function isCalm({ state }: Pick<Alarm, 'state'>): boolean {
  return state === 'normal' || state === 'shelved' || state === 'out-of-service';
}

export function AlarmStateBadge({ alarm }: { alarm: Alarm }): ReactNode {
  const { state, acknowledgedBy, shelvedUntil, unansweredAt, doubt } = alarm;
  return (
    <>
      {isWaiting(alarm) ? (
        <strong>{ALARM_STATE_LABELS[state]}</strong>
      ) : (
        <Badge tone={isCalm(alarm) ? 'quiet' : 'plain'}>{ALARM_STATE_LABELS[state]}</Badge>
      )}
      {state === 'acknowledged' && <small> by {acknowledgedBy}</small>}
      {state === 'shelved' && shelvedUntil && <small> until {formatTime(shelvedUntil)}</small>}
      {unansweredAt && (
        <>
          {' '}
          <Badge tone="danger">Nobody has answered</Badge>
        </>
      )}
      {doubt === 'late-fault' && <small> Reported late, may be over</small>}
    </>
  );
}
