import type { Alarm } from '../../alarms/alarm.entity';
import type { NoticeKind } from './notice.entity';

/** A notice with all that its wording needs. */
export interface NoticeContent {
  kind: NoticeKind;
  actor: string | null;
  alarm: Alarm;
  site?: { name: string; kind: string };
}

export const MAY_BE_OVER = 'reported late, may be over';

const HEADINGS: Record<NoticeKind, string> = {
  alarm: 'Alarm',
  reminder: 'Reminder',
  acknowledged: 'Acknowledged',
  cleared: 'Cleared',
  shelved: 'Shelved',
  'out-of-service': 'Out of service',
};

export function isAlarm({ kind }: { kind: NoticeKind }): boolean {
  return kind === 'alarm';
}

/** Whether it tells of the fault itself, and not of what has become of it. */
export function describesFault({ kind }: { kind: NoticeKind }): boolean {
  return kind === 'alarm' || kind === 'reminder';
}

export function siteNameOf({ site }: NoticeContent): string {
  return site?.name ?? 'Sitewire';
}

export function titleOf(notice: NoticeContent): string {
  return `${siteNameOf(notice)}: ${notice.alarm.name}`;
}

/** "Alarm (high)" or "Acknowledged by Duty engineer". */
export function headingOf({ kind, actor, alarm }: NoticeContent): string {
  if (!describesFault({ kind })) return actor ? `${HEADINGS[kind]} by ${actor}` : HEADINGS[kind];
  // It may have moved on while it waited for a bundle or a later step.
  const state = alarm.active ? alarm.state : 'cleared';
  const expected = kind === 'alarm' ? 'unacknowledged' : 'acknowledged';
  const remarks = [
    alarm.priority,
    state !== expected && `since ${state}`,
    alarm.unansweredAt && 'reminder',
    alarm.doubt === 'late-fault' && MAY_BE_OVER,
  ];
  return `${HEADINGS[kind]} (${remarks.filter(Boolean).join(', ')})`;
}

/** "12 alarms, 3 cleared". */
export function tallyOf(bundle: NoticeContent[]): string {
  return Object.entries(HEADINGS)
    .map(([kind, heading]) => ({ kind, heading, count: bundle.filter((notice) => notice.kind === kind).length }))
    .filter(({ count }) => count > 0)
    .map(
      ({ kind, heading, count }) =>
        `${count} ${heading.toLowerCase()}${['alarm', 'reminder'].includes(kind) && count > 1 ? 's' : ''}`,
    )
    .join(', ');
}

export function shorten(text: string, longest: number): string {
  const letters = Array.from(text.replace(/[\s\p{Cc}]+/gu, ' '));
  return letters.length > longest ? `${letters.slice(0, longest - 3).join('')}...` : letters.join('');
}
