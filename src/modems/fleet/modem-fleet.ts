import { isDeepStrictEqual } from 'node:util';
import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { type IncomingCall, Modem, type ModemDependencies } from '../../../libs/modem';
import { Clock, SECOND } from '../../../libs/time';
import { Coordination } from '../../platform/database/coordination';
import { Database, isOutage } from '../../platform/database/database';
import { Unavailable } from '../../platform/errors';
import { Lifecycle } from '../../platform/lifecycle';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { ServerName } from '../../platform/settings/server-name';
import { Wakeable } from '../../platform/wakeable';
import { driverSettings } from '../driver-settings';
import { ModemHealth } from '../health/modem-health';
import { leaseOf, ModemRecord } from '../modem.entity';
import { ModemsService } from '../modems.service';
import { SettingModem } from '../setting-modem';
import type { Duty, OwnModem } from './duty';
import { ModemRunner } from './modem-runner';
import { SimPins } from './sim-pins';

export type Receiver = Pick<ModemDependencies, 'store' | 'deleted'>;

/** A tick asks only about what is unsettled, so that an idle server rests. Every so many ask about everything. */
const TICKS_TO_A_FULL_LOOK = 10;

/** Runs the modems that fall to this server, and takes over those that another has left. */
@Injectable()
export class ModemFleet implements OnModuleDestroy {
  private readonly logger = new Logger('Modems');
  private readonly runners = new Map<number, ModemRunner>();
  private readonly duties: Duty[] = [];
  private readonly callListeners: ((modem: OwnModem, call: IncomingCall) => void)[] = [];
  private readonly roll: Wakeable;
  private receiverOf?: (modemId: number) => Receiver;
  private serving = false;
  private ticks = 0;
  private runsAllWanted = false;
  /** Those that were last found to have no work, and have not been announced since. */
  private readonly resting = new Set<Duty>();

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly settingModem: SettingModem,
    private readonly pins: SimPins,
    private readonly health: ModemHealth,
    private readonly serverName: ServerName,
    private readonly clock: Clock,
    modems: ModemsService,
    lifecycle: Lifecycle,
    tasks: RecurringTasks,
  ) {
    this.roll = new Wakeable(
      () => database.detached(() => this.reconcile()),
      (error) => isOutage(error) || this.logger.error(error),
    );
    const recover = async (modemId: number): Promise<void> => {
      for (const duty of this.duties) await duty.recover(modemId);
    };
    health.abandoned.subscribe(recover);
    modems.removing.subscribe(({ id }) => recover(id));
    lifecycle.serving.subscribe(async () => {
      await settingModem.enter({ atStart: true });
      this.serving = true;
      coordination.on('modems', () => this.roll.wake());
      this.roll.wake();
    });
    tasks.onEachServer(3 * SECOND, () => this.tick());
  }

  /** Says where messages go before they are deleted from a modem. */
  receiveWith(receiverOf: (modemId: number) => Receiver): void {
    this.receiverOf = receiverOf;
  }

  addDuty(duty: Duty): void {
    this.duties.push(duty);
    this.coordination.on(duty.subject, () => {
      this.resting.delete(duty);
      this.wake(duty);
    });
  }

  onCall(listener: (modem: OwnModem, call: IncomingCall) => void): void {
    this.callListeners.push(listener);
  }

  own(modemId: number): OwnModem {
    const runner = this.runners.get(modemId);
    if (!runner || runner.isStopping) throw new Unavailable('The modem is being opened anew. Try again shortly.');
    return runner;
  }

  /** Those of this server that can be used now. It needs no database. */
  ready(): OwnModem[] {
    return [...this.runners.values()].filter(({ isReady }) => isReady);
  }

  async tick(): Promise<void> {
    if (!this.serving) return;
    const isFullLook = ++this.ticks % TICKS_TO_A_FULL_LOOK === 0;
    if (isFullLook || !this.runsAllWanted) this.roll.wake();
    if (this.runners.size === 0) return;
    for (const duty of this.duties) if (isFullLook || !this.resting.has(duty)) await this.lookAfter(duty);
  }

  async onModuleDestroy(): Promise<void> {
    this.serving = false;
    await this.roll.stop();
    await Promise.all([...this.runners.values()].map((runner) => runner.stop()));
  }

  private async lookAfter(duty: Duty): Promise<void> {
    // Before the question, so that an announcement in the meantime is not overwritten.
    this.resting.add(duty);
    const hasWork = await duty.hasWork().catch(() => undefined);
    if (hasWork !== false) this.resting.delete(duty);
    if (hasWork) this.wake(duty);
  }

  private wake(duty: Duty): void {
    for (const runner of this.runners.values()) runner.wake(duty);
  }

  private async reconcile(): Promise<void> {
    this.runsAllWanted = false;
    const all = await this.database.repository(ModemRecord).find();
    if (this.settingModem.isMissingFrom(all)) await this.settingModem.enter({ atStart: false });
    const wanted = all.filter(
      ({ enabled, server }) => enabled && (server === null || server === this.serverName.value),
    );
    for (const [id, runner] of this.runners) {
      const record = wanted.find((modem) => modem.id === id);
      if (record && isDeepStrictEqual(connectionOf(record), connectionOf(runner.record))) runner.record = record;
      else this.retire(id);
    }
    for (const record of wanted) if (!this.runners.has(record.id)) await this.take(record);
    this.runsAllWanted = wanted.every(({ id }) => this.runners.has(id));
  }

  private retire(id: number): void {
    const runner = this.runners.get(id);
    if (!runner || runner.isStopping) return;
    void runner.stop().finally(() => {
      this.runners.delete(id);
      this.roll.wake();
    });
  }

  private async take(record: ModemRecord): Promise<void> {
    const { id } = record;
    const receiver = this.receiverOf?.(id);
    const lease = receiver && (await this.coordination.tryLease(leaseOf(id), () => this.retire(id)));
    if (!lease) return;
    const pin = this.pins.pinOf(record);
    const driver = new Modem(driverSettings(record, pin), {
      ...receiver,
      clock: this.clock,
      pinAttempts: this.pins.attemptsOf(id, pin),
    });
    const runner = new ModemRunner(record, driver, lease, this.duties, (status) => this.health.report(id, status));
    driver.on('call', (call) => this.callListeners.forEach((listener) => listener(runner, call)));
    this.runners.set(id, runner);
    runner.start();
  }
}

/** What cannot change without opening the modem anew. */
function connectionOf({ address, line, sealedPin, restarts }: ModemRecord): unknown[] {
  return [address, line, sealedPin, restarts];
}
