import { Injectable } from '@nestjs/common';
import { ALARM_CHANGED, type AlarmChange } from '../alarms/alarm.events';
import { AlarmsService } from '../alarms/alarms.service';
import { type EventConsumer, subscribe } from '../platform/events/event';
import { FollowUps } from './notices/follow-ups';
import { Escalator } from './steps/escalator';

/** Tells people of alarms, and of what becomes of them. */
@Injectable()
export class EscalationConsumer implements EventConsumer {
  readonly subscriptions = [subscribe(ALARM_CHANGED, (changes) => this.follow(changes))];

  constructor(
    private readonly alarms: AlarmsService,
    private readonly followUps: FollowUps,
    private readonly escalator: Escalator,
  ) {}

  private async follow(changes: AlarmChange[]): Promise<void> {
    const ids = changes.map(({ alarm }) => alarm.id);
    const existing = new Set((await this.alarms.withIds(ids, { lock: true })).map(({ id }) => id));
    for (const change of changes.filter(({ alarm }) => existing.has(alarm.id))) {
      await this.followUps.follow(change);
      await this.escalator.follow(change);
    }
  }
}
