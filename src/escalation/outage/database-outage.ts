import { Injectable } from '@nestjs/common';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { AlarmsService } from '../../alarms/alarms.service';
import { type DatabaseTrouble, WriteWatch } from '../../platform/database/write-watch';
import { inWords } from '../../platform/local-time';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { ServerName } from '../../platform/settings/server-name';
import { REPLIES_ARE_NOT_READ } from '../notices/mail-wording';
import { shorten } from '../notices/notice-content';
import { type Emergency, EmergencyNotices } from './emergency-notices';

const LOOK_EVERY = 10 * SECOND;
const REMEMBER_EVERY = 30 * SECOND;
/** Long enough that nobody is told of an ordinary restart of Postgres. */
const TOLD_AFTER = MINUTE;

/** While the database is away or cannot store, no alarm can be raised. So people are told of the outage from memory. */
@Injectable()
export class DatabaseOutage {
  /** How long the outage that people were told of has lasted. */
  private toldOfMs?: number;

  constructor(
    private readonly writes: WriteWatch,
    private readonly notices: EmergencyNotices,
    private readonly alarms: AlarmsService,
    private readonly server: ServerName,
    private readonly clock: Clock,
    tasks: RecurringTasks,
  ) {
    // Three separate tasks, because a statement that hangs stops the task that runs it.
    tasks.onEachServer(REMEMBER_EVERY, () => notices.remember(), SECOND);
    tasks.onEachServer(LOOK_EVERY, () => Promise.resolve(this.tell()));
    tasks.onEachServer(LOOK_EVERY, () => this.reportReturn());
  }

  private tell(): void {
    const { trouble } = this.writes;
    if (!trouble) return;
    // The steady clock stands still while the machine is suspended, and the wall clock can be set back.
    const lastedMs = Math.max(this.clock.steady.since(trouble.since.steady), this.clock.since(trouble.since.wall));
    if (lastedMs < TOLD_AFTER) return;
    this.toldOfMs = lastedMs;
    this.notices.tell(emergencyOf(trouble, this.server.value, lastedMs));
  }

  private async reportReturn(): Promise<void> {
    if (this.writes.trouble || this.toldOfMs === undefined) return;
    await this.alarms.raise({
      siteId: null,
      key: `database:${this.server.value}`,
      name: `${this.server.value} has its database back`,
      priority: 'medium',
      ends: 'on-acknowledgement',
      detail: `It was without it for about ${inWords(this.toldOfMs / MINUTE)}. Messages that waited are read now.`,
    });
    this.toldOfMs = undefined;
  }
}

function emergencyOf({ answers, cause, since }: DatabaseTrouble, server: string, lastedMs: number): Emergency {
  const what = answers ? 'cannot write to its database' : 'cannot reach its database';
  const advice = answers ? ' Check whether its disk is full or it is read-only.' : '';
  return {
    since: since.steady,
    subject: `[Alarm (critical)] Sitewire: ${server} ${what}`,
    text:
      `For ${inWords(lastedMs / MINUTE)}, this server has raised no alarms and told nobody of any. ` +
      `Messages from sites wait in its modems and in the network.${advice}\n\nThe last error was: ${cause}\n\n` +
      `${REPLIES_ARE_NOT_READ} When the database is back, an alarm follows that you can acknowledge in the console.\n`,
    sms: `Sitewire: ${shorten(server, 30)} ${what}. No alarms are raised.${advice}`,
  };
}
