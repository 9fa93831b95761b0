import { Injectable } from '@nestjs/common';
import { Clock, DAY, HOUR } from '../../../libs/time';
import type { ModemRecord } from '../../modems/modem.entity';
import { Database } from '../../platform/database/database';
import { countSent } from './outbox.queries';

/** Limits the SMS that a modem sends, so that a fault that sends without end cannot use up a prepaid card. */
@Injectable()
export class Quotas {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** How many more SMS the modem may send now; null without a quota. */
  async left(modem: Pick<ModemRecord, 'id' | 'hourlyQuota' | 'dailyQuota'>): Promise<number | null> {
    const { id, hourlyQuota, dailyQuota } = modem;
    if (hourlyQuota === null && dailyQuota === null) return null;
    // Sends in the future are left out. Otherwise, with a clock that is years behind, every SMS ever sent would count.
    const { hour, day } = await this.database.one(
      countSent(id, this.clock.fromNow(-HOUR), this.clock.fromNow(-DAY), this.clock.fromNow(HOUR)),
    );
    return Math.max(0, Math.min((hourlyQuota ?? Infinity) - hour, (dailyQuota ?? Infinity) - day));
  }
}
