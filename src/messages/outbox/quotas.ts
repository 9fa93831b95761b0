import { Injectable } from '@nestjs/common';
import { Clock, DAY, HOUR } from '../../../libs/time';
import type { ModemRecord } from '../../modems/modem.entity';
import { Database } from '../../platform/database/database';

/** Keeps a loop from emptying a prepaid card. */
@Injectable()
export class Quotas {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** How many more SMS the modem may send now; null without a quota. */
  async left({
    id,
    hourlyQuota,
    dailyQuota,
  }: Pick<ModemRecord, 'id' | 'hourlyQuota' | 'dailyQuota'>): Promise<number | null> {
    if (hourlyQuota === null && dailyQuota === null) return null;
    // With a clock that is years behind, all that was ever sent would count.
    const [{ hour, day } = { hour: 0, day: 0 }] = await this.database.rows<{ hour: number; day: number }>(
      `SELECT count(*) FILTER (WHERE sent_at > $2) AS hour, count(*) AS day FROM sent_parts
       WHERE modem_id = $1 AND sent_at > $3 AND sent_at < $4`,
      [id, this.clock.fromNow(-HOUR), this.clock.fromNow(-DAY), this.clock.fromNow(HOUR)],
    );
    return Math.max(0, Math.min((hourlyQuota ?? Infinity) - hour, (dailyQuota ?? Infinity) - day));
  }
}
