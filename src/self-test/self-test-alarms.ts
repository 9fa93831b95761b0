import { Injectable } from '@nestjs/common';
import { AlarmsService } from '../alarms/alarms.service';
import type { SelfTest } from './self-test.entity';
import { describeMiss } from './wording';

/** The heartbeat is withheld while an alarm with such a key is active. */
export const SELF_TEST_ALARM = 'self-test:';

const keyOf = (modemId: number | null): string => `${SELF_TEST_ALARM}${modemId ?? 'no-modem'}`;

/** One alarm for each modem whose test was missed, and one for having no modem. */
@Injectable()
export class SelfTestAlarms {
  constructor(private readonly alarms: AlarmsService) {}

  async missed(test: SelfTest): Promise<void> {
    await this.alarms.raise({
      siteId: null,
      key: keyOf(test.modemId),
      name: test.modemName === null ? 'The self-test has no modem' : `The self-test of ${test.modemName} failed`,
      priority: 'critical',
      detail: describeMiss(test),
    });
    if (test.modemId !== null) await this.clear(keyOf(null), 'There is a modem again.');
  }

  async passed({ modemId }: SelfTest): Promise<void> {
    for (const key of [keyOf(modemId), keyOf(null)]) await this.clear(key, 'A self-test has passed.');
  }

  /** Clears the alarms of all modems but these. `null` in the list keeps the alarm for having no modem. */
  async keepOnly(modemIds: (number | null)[], reason: string): Promise<void> {
    const kept = modemIds.map(keyOf);
    for (const { key } of await this.alarms.activeOf(null)) {
      if (key.startsWith(SELF_TEST_ALARM) && !kept.includes(key)) await this.clear(key, reason);
    }
  }

  private clear(key: string, detail: string): Promise<void> {
    return this.alarms.clear({ siteId: null, key }, { detail });
  }
}
