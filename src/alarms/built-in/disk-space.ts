import { statfs } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { MINUTE } from '../../../libs/time';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Environment } from '../../platform/settings/environment';
import { ServerName } from '../../platform/settings/server-name';
import { Settings } from '../../platform/settings/settings';
import { AlarmsService } from '../alarms.service';

const LOOK_EVERY = 10 * MINUTE;
/** So that the alarm does not come and go with Postgres's temporary files. */
const DEADBAND = 1.25;

/** A full disk stops the database, and then it is too late to raise an alarm. */
@Injectable()
export class DiskSpace {
  private readonly leastFreeMb: number;

  constructor(
    private readonly alarms: AlarmsService,
    private readonly settings: Settings,
    private readonly server: ServerName,
    environment: Environment,
    tasks: RecurringTasks,
  ) {
    this.leastFreeMb = environment.read('SITEWIRE_LEAST_FREE_MB', z.coerce.number().int().min(0).default(1000));
    tasks.onEachServer(LOOK_EVERY, () => this.look());
  }

  private async look(): Promise<void> {
    const { dataDir } = this.settings;
    // A server that is given its own Postgres and its own key may have no data folder.
    const disk = await statfs(dataDir).catch(() => undefined);
    if (!disk) return;
    const freeMb = Math.floor((disk.bavail * disk.bsize) / 1e6);
    const isLow = freeMb < this.leastFreeMb;
    if (!isLow && freeMb < this.leastFreeMb * DEADBAND) return;
    const name = `The disk of ${this.server.value} is nearly full`;
    const detail = `${freeMb} MB are free for ${dataDir}. Make room there, and consider retention under Settings.`;
    await this.alarms.track({ siteId: null, key: `disk:${this.server.value}`, name, priority: 'high', detail }, isLow);
  }
}
