import type { ReactNode } from 'react';
import type { Schema } from '../api';
import { asLabel } from './format';

/** What is normal is `plain` or `quiet`, and so grey. */
export type Tone = 'plain' | 'quiet' | 'warning' | 'danger';

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

export type Priority = Schema<'Alarm'>['priority'];
export const PRIORITIES: Priority[] = ['critical', 'high', 'medium', 'low'];

const SHAPES: Record<Priority, string> = {
  critical: 'M2 2h12v12H2z',
  high: 'M8 1.5 15 14H1z',
  medium: 'M8 1l7 7-7 7-7-7z',
  low: 'M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11z',
};

/** A priority by shape, colour and word. `hollow` is for an alarm that needs no action now. */
export function PriorityMark({ priority, hollow }: { priority: Priority; hollow?: boolean }): ReactNode {
  return (
    <span className={`priority ${priority} ${hollow ? 'hollow' : ''}`}>
      <svg viewBox="0 0 16 16" aria-hidden>
        <path d={SHAPES[priority]} />
      </svg>
      {asLabel(priority)}
    </span>
  );
}
