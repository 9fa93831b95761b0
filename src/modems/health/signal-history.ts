import { Injectable } from '@nestjs/common';
import { Clock, DAY, MINUTE } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { RecurringTasks } from '../../platform/recurring-tasks';
import type { SignalHistory } from '../modems.schema';
import { ModemHealth } from './modem-health';

const SAMPLE_EVERY = 5 * MINUTE;
const KEPT_FOR = 31 * DAY;

/** A month of each modem's signal. A sample without a value marks a time without one. */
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
    const sql = 'SELECT at, percent, dbm FROM modem_signals WHERE modem_id = $1 AND at >= $2 ORDER BY at';
    return { items: await this.database.rows(sql, [modemId, from]) };
  }

  private async sample(): Promise<void> {
    for (const { id, enabled, line, status } of await this.health.all()) {
      if (!enabled || line.kind !== 'gsm') continue;
      await this.database.rows('INSERT INTO modem_signals VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING', [
        id,
        this.clock.now(),
        status.signal?.percent,
        status.signal?.dbm,
      ]);
      await this.database.rows('DELETE FROM modem_signals WHERE modem_id = $1 AND at < $2', [
        id,
        this.clock.fromNow(-KEPT_FOR),
      ]);
    }
  }
}
