import { Injectable } from '@nestjs/common';
import { ALARM_CHANGED } from '../alarms/alarm.events';
import { type EventConsumer, subscribe } from '../platform/events/event';
import { RuleRunner } from './rules/rule-runner';

/** Starts the automation rules that wait for an alarm. */
@Injectable()
export class AutomationConsumer implements EventConsumer {
  readonly subscriptions = [
    subscribe(ALARM_CHANGED, async (changes) => {
      for (const change of changes) await this.rules.notice(change);
    }),
  ];

  constructor(private readonly rules: RuleRunner) {}
}
