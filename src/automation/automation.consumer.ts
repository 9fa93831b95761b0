import { Injectable } from '@nestjs/common';
import { ALARM_CHANGED } from '../alarms/alarm.events';
import { type EventConsumer, subscribe } from '../platform/events/event';
import { AutomationRuleRunner, mayStartRule } from './rules/automation-rule-runner';

/** Starts the automation rules that wait for an alarm. */
@Injectable()
export class AutomationConsumer implements EventConsumer {
  readonly subscriptions = [subscribe(ALARM_CHANGED, (changes) => this.rules.queueRuns(changes), mayStartRule)];

  constructor(private readonly rules: AutomationRuleRunner) {}
}
