import { Injectable } from '@nestjs/common';
import { ALARM_CHANGED } from '../alarms/alarm.events';
import { type EventConsumer, subscribe } from '../platform/events/event';
import { AutomationRuleRunner, mayStartRule } from './rules/automation-rule-runner';
import { RulesService } from './rules/rules.service';

/** Starts the automation rules that wait for an alarm. */
@Injectable()
export class AutomationConsumer implements EventConsumer {
  readonly subscriptions = [
    subscribe(
      ALARM_CHANGED,
      (changes) => this.runner.queueRuns(changes),
      (change) => mayStartRule(change) && this.rules.mayHaveEnabled(),
    ),
  ];

  constructor(
    private readonly runner: AutomationRuleRunner,
    private readonly rules: RulesService,
  ) {}
}
