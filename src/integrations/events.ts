import { Alarm } from '../alarms/alarm.entity';
import type { ChangeKind } from '../alarms/alarm.events';
import { AlarmViews } from '../alarms/alarm-views';
import { alarmSchema } from '../alarms/alarms.schema';

export const EVENTS = {
  'alarm.raised': 'An alarm is raised, or raised again',
  'alarm.acknowledged': 'An alarm is acknowledged',
  'alarm.cleared': "An alarm's cause is gone",
  'alarm.changed': 'An alarm repeats, is shelved, or goes out of or back into service',
  'readings.recorded': 'A site reports values, or is polled',
  'message.received': 'A message arrives',
  'message.changed': 'An outgoing SMS is sent, is delivered or fails',
  'command.changed': 'A command is queued, or its state changes',
} as const;
export type EventType = keyof typeof EVENTS;

export interface OutgoingEvent {
  type: EventType;
  /** Called only if somebody wants the event. */
  data: () => object | Promise<object>;
}

const ALARM_EVENTS: Partial<Record<ChangeKind, EventType>> = {
  raised: 'alarm.raised',
  'raised-again': 'alarm.raised',
  acknowledged: 'alarm.acknowledged',
  cleared: 'alarm.cleared',
};

export const eventOfAlarm = (kind: ChangeKind): EventType => ALARM_EVENTS[kind] ?? 'alarm.changed';

/** An alarm in the form in which other systems are told of it. */
export async function alarmPayload(
  views: AlarmViews,
  alarm: Alarm,
  change: ChangeKind | 'escalated',
  actor?: string,
): Promise<object> {
  return { ...alarmSchema.parse(await views.of(alarm)), change, actor: actor ?? null };
}
