import { Injectable } from '@nestjs/common';
import { ALARM_CHANGED, type AlarmChange } from '../alarms/alarm.events';
import { isSuppressed } from '../alarms/alarm-state';
import { type EventConsumer, subscribe } from '../platform/events/event';
import { Escalator } from './steps/escalator';

/** Tells people of alarms, and of what becomes of them. */
@Injectable()
export class EscalationConsumer implements EventConsumer {
  readonly subscriptions = [subscribe(ALARM_CHANGED, (changes) => this.escalator.followChanges(changes), needsAction)];

  constructor(private readonly escalator: Escalator) {}
}

/** `Escalator` relies on getting every change of state that can start, pause or end an escalation. */
function needsAction({ alarm: { state, round }, from, isNew }: AlarmChange): boolean {
  // In round 0 it was raised during maintenance, and nobody has been told of it.
  if (round === 0 || (isSuppressed(from) && isSuppressed(state))) return false;
  return state !== from || (state === 'unacknowledged' && isNew === true);
}
