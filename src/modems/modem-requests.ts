import { Injectable, Logger } from '@nestjs/common';
import { IsNull, LessThanOrEqual, Or } from 'typeorm';
import { Clock, HOUR, MINUTE, SECOND } from '../../libs/time';
import { Database } from '../platform/database/database';
import { type OwnerCall, OwnerCalls } from '../platform/database/owner-calls';
import { Conflict, Invalid, messageOf } from '../platform/errors';
import { RecurringTasks } from '../platform/recurring-tasks';
import { storable } from '../platform/text';
import { ModemFleet } from './fleet/modem-fleet';
import { HealthRecord } from './health/modem-health.entity';
import { ModemHealth } from './health/modem-health';
import { leaseOf } from './modem.entity';
import { type Trace, traceSchema, type Unblocking } from './modems.schema';
import { ModemsService } from './modems.service';
import type { SmsTransport } from './transports/sms-transport';

/** What a person can ask of a running modem, whichever server runs it. */
@Injectable()
export class ModemRequests {
  private readonly logger = new Logger('Modems');
  private readonly readTrace: OwnerCall<{ id: number }, unknown>;
  private readonly sendUssd: OwnerCall<{ id: number; code: string }, string>;
  private readonly sendPuk: OwnerCall<{ id: number } & Unblocking, void>;

  constructor(
    private readonly database: Database,
    private readonly modems: ModemsService,
    private readonly health: ModemHealth,
    private readonly clock: Clock,
    fleet: ModemFleet,
    calls: OwnerCalls,
    tasks: RecurringTasks,
  ) {
    const transportOf = (id: number): SmsTransport => fleet.own(id).transport;
    this.readTrace = calls.define('modem-trace', 5 * SECOND, ({ id }) =>
      Promise.resolve(transportOf(id).trace?.() ?? []),
    );
    this.sendUssd = calls.define(
      'modem-ussd',
      MINUTE,
      ({ id, code }) => transportOf(id).ussd?.(code) ?? refuse('send USSD codes'),
    );
    this.sendPuk = calls.define(
      'modem-puk',
      MINUTE,
      ({ id, puk, newPin }) => transportOf(id).unblockSim?.(puk, newPin) ?? refuse('unblock a SIM'),
    );
    tasks.onOneServer('ask-balances', 10 * MINUTE, () => this.askDueBalances(), { name: 'balances' });
  }

  async trace(id: number): Promise<Trace> {
    await this.modems.get(id);
    return traceSchema.parse({ items: await this.readTrace(leaseOf(id), { id }) });
  }

  async askBalance(id: number, givenCode?: string): Promise<{ balance: string }> {
    const code = givenCode ?? (await this.modems.get(id)).balanceCode;
    if (code === null) throw Invalid.field('code', 'is required, since the modem has no balance code');
    const balance = storable(await this.sendUssd(leaseOf(id), { id, code }));
    await this.database.repository(HealthRecord).update(id, { balance, balanceAt: this.clock.now() });
    return { balance };
  }

  async unblock(id: number, unblocking: Unblocking): Promise<void> {
    await this.modems.get(id);
    await this.sendPuk(leaseOf(id), { id, ...unblocking });
    await this.database.transaction(() => this.modems.update(id, { pin: unblocking.newPin }));
  }

  private async askDueBalances(): Promise<void> {
    for (const { id, name, working, balanceEveryHours } of await this.health.all()) {
      if (!working || balanceEveryHours === null) continue;
      // Outside the job's transaction, which would keep the modem's health row locked until the network answers.
      await this.database.detached(async () => {
        const isDue = Or(IsNull(), LessThanOrEqual(this.clock.fromNow(-balanceEveryHours * HOUR)));
        const { affected } = await this.database
          .repository(HealthRecord)
          .update({ modemId: id, balanceAskedAt: isDue }, { balanceAskedAt: this.clock.now() });
        if (!affected) return;
        await this.askBalance(id).catch((error: unknown) =>
          this.logger.warn(`${name} gave no balance: ${messageOf(error)}`),
        );
      });
    }
  }
}

function refuse(action: string): never {
  throw new Conflict(`This type of modem cannot ${action}.`);
}
