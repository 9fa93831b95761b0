import { Injectable } from '@nestjs/common';
import { Clock, DAY, MINUTE } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { carriesSms } from '../modem.entity';
import { deleteSignalsBefore, insertSignal, signalsSince } from '../modems.queries';
import type { SignalHistory } from '../modems.schema';
import { ModemHealth } from './modem-health';

const SAMPLE_EVERY = 5 * MINUTE;
const KEPT_FOR = 31 * DAY;

/** A month of each modem's signal. A sample without a value means that the modem had no signal then. */
@Injectable()
export class SignalLog {
  constructor(
    private readonly database: Database,
    private readonly health: ModemHealth,
    private readonly clock: Clock,
    tasks: RecurringTasks,
  ) {
    tasks.onOneServer('sample-signals', SAMPLE_EVERY, () => this.sample());
  }

  async since(modemId: number, from = this.clock.fromNow(-DAY)): Promise<SignalHistory> {
    await this.health.of(modemId);
    return { items: await this.database.all(signalsSince(modemId, from)) };
  }

  private async sample(): Promise<void> {
    for (const { id, status } of (await this.health.all()).filter((modem) => modem.enabled && carriesSms(modem))) {
      const { percent = null, dbm = null } = status.signal ?? {};
      await this.database.run(insertSignal(id, { at: this.clock.now(), percent, dbm }));
      await this.database.run(deleteSignalsBefore(id, this.clock.fromNow(-KEPT_FOR)));
    }
  }
}
