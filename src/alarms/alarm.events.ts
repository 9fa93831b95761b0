import { z } from 'zod';
import { EventType, eventTime } from '../platform/events/event';
import { prioritySchema } from '../platform/priority';
import { type Alarm, ALARM_DOUBTS, ALARM_ENDINGS, ALARM_STATES } from './alarm.entity';

const text = z.string().nullable();
const time = eventTime.nullable();

const alarmSnapshot: z.ZodType<Alarm> = z.object({
  id: z.number(),
  siteId: z.number().nullable(),
  key: z.string(),
  name: z.string(),
  priority: prioritySchema,
  ends: z.enum(ALARM_ENDINGS),
  state: z.enum(ALARM_STATES),
  active: z.boolean(),
  round: z.number(),
  repeats: z.number(),
  detail: text,
  text,
  messageId: z.number().nullable(),
  raisedAt: eventTime,
  occurredAt: eventTime,
  lastStamp: time,
  doubt: z.enum(ALARM_DOUBTS).nullable(),
  newsReceivedAt: time,
  newsOccurredAt: time,
  unansweredAt: time,
  reannunciatedAt: time,
  acknowledgedAt: time,
  acknowledgedBy: text,
  clearedAt: time,
  shelvedUntil: time,
  closedAt: time,
});

/** What a consumer needs to know about a change, beyond the new state. */
const circumstances = z.object({
  /** When the site saw the cause go. */
  endedAt: eventTime.optional(),
  /** `edit`: its rule is gone. `hindsight`: it was over, or may have been, when it was raised. */
  clearedBy: z.enum(['edit', 'hindsight']).optional(),
  /** For a report of a cause that is present already: it is not just a copy of the last report. */
  isNew: z.boolean().optional(),
  /** The cause may have been there all along, so people are told but no machinery is moved. */
  mayBeOld: z.boolean().optional(),
});
export type Circumstances = z.infer<typeof circumstances>;

const alarmChange = circumstances.extend({
  /** As it was just after the change. It may have changed again by the time that a consumer sees the event. */
  alarm: alarmSnapshot,
  kind: z.enum([
    'raised',
    'raised-again',
    'repeated',
    'cleared',
    'acknowledged',
    'shelved',
    'out-of-service',
    'restored',
  ]),
  /** The state before; `normal` for a new alarm. */
  from: z.enum(ALARM_STATES),
  /** Whether it has just become unacknowledged, so that people are to be told. */
  annunciated: z.boolean(),
  actor: z.string().optional(),
  /** When Sitewire made the change. */
  at: eventTime,
});
export type AlarmChange = z.infer<typeof alarmChange>;
export type ChangeKind = AlarmChange['kind'];

export const ALARM_CHANGED = new EventType('alarm.changed', alarmChange);
