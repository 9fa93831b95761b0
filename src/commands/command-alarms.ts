import { Injectable } from '@nestjs/common';
import type { Alarm } from '../alarms/alarm.entity';
import { AlarmsService } from '../alarms/alarms.service';
import { type CommandChange, CommandStore } from './command-store';
import type { BadOutcome } from './settings/command-settings.schema';
import { CommandSettingsService } from './settings/command-settings.service';

const NAMES: Record<BadOutcome, string> = {
  rejected: 'Command rejected',
  denied: 'Command denied',
  unanswered: 'Command unanswered',
  unknown: 'Command outcome unknown',
  failed: 'Command failed',
};

const RULE_PREFIX = 'rule-command:';

/** Such an alarm must not set off a rule in its turn. */
export const isAboutRuleCommand = ({ key }: Alarm): boolean => key.startsWith(RULE_PREFIX);

/** Tells people of a command that did not work, as the site's settings ask. */
@Injectable()
export class CommandAlarms {
  constructor(
    private readonly alarms: AlarmsService,
    private readonly settings: CommandSettingsService,
    store: CommandStore,
  ) {
    store.changed.subscribe((change) => this.raise(change));
  }

  private async raise({ command, before }: CommandChange): Promise<void> {
    const isNews = command.endedAt && !(before?.endedAt && before.state === command.state);
    // Whoever decides sees the outcome at once.
    if (!isNews || command.decidedBy !== null) return;
    const { alarmOn, alarmPriority } = await this.settings.of(command.siteId);
    const outcome = alarmOn.find((state) => state === command.state);
    if (!outcome) return;
    await this.alarms.raise({
      siteId: command.siteId,
      key: `${command.origin === 'rule' ? RULE_PREFIX : 'command:'}${outcome}`,
      name: NAMES[outcome],
      priority: alarmPriority,
      ends: 'on-acknowledgement',
      detail:
        `Command ${command.id} (${command.summary}), from ${command.requestedBy}. ${command.problem ?? ''}`.trim(),
    });
  }
}
