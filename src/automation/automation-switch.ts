import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { CommandsService } from '../commands/commands.service';
import { Database } from '../platform/database/database';
import { Preferences } from '../platform/settings/preferences';
import { Warnings } from '../platform/warnings';
import { takeSharedLock } from './automation.queries';
import { type SwitchState, switchStateSchema } from './automation.schema';

const PREFERENCE = { name: 'automation', schema: switchStateSchema };
const LOCK = 'automation switch';

/** The one switch that pauses all schedules and rules. */
@Injectable()
export class AutomationSwitch {
  constructor(
    private readonly database: Database,
    private readonly preferences: Preferences,
    private readonly commands: CommandsService,
    private readonly clock: Clock,
    warnings: Warnings,
  ) {
    warnings.register('automation-paused', async () => {
      const { paused, changedBy } = await this.get();
      return paused ? `${changedBy} has paused automation: no schedule or rule sends anything.` : undefined;
    });
  }

  get(): Promise<SwitchState> {
    return this.preferences.get(PREFERENCE);
  }

  /** Makes a pause wait until this transaction ends, so that it cannot miss a command. Call it before locking a site. */
  async hold(): Promise<SwitchState> {
    await this.database.run(takeSharedLock(LOCK));
    return this.get();
  }

  set(paused: boolean, actor: string): Promise<SwitchState> {
    return this.database.transaction(async () => {
      await this.database.lock(LOCK);
      if (paused) await this.commands.cancelAutomatic(actor, 'Automation was paused.');
      return this.preferences.set(PREFERENCE, { paused, changedBy: actor, changedAt: this.clock.now().toISOString() });
    });
  }
}
