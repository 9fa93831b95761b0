import { Injectable } from '@nestjs/common';
import { MODEM_PRESETS } from '../../libs/modem';
import { Database, explaining } from '../platform/database/database';
import { Conflict, Invalid } from '../platform/errors';
import { Secrets } from '../platform/secrets/secrets';
import { ServerName } from '../platform/settings/server-name';
import { Warnings } from '../platform/warnings';
import { PhoneNumbers } from '../sites/phone-numbers';
import { ModemWorkers } from './fleet/modem-workers';
import { ModemRecord } from './modem.entity';
import { DEFAULT_LINE, type ModemChanges, type NewModem } from './modems.schema';
import { transportTypeOf } from './transports/transport-types';

const refuseTakenAddress = explaining({
  modems_address_key: new Conflict('Another modem has this address.', 'address'),
});

/** The list of modems and their settings. A running server applies each change at once. */
@Injectable()
export class ModemsService {
  constructor(
    private readonly database: Database,
    private readonly numbers: PhoneNumbers,
    private readonly secrets: Secrets,
    private readonly serverName: ServerName,
    private readonly workers: ModemWorkers,
    warnings: Warnings,
  ) {
    warnings.register('no-modem', async () =>
      (await database.repository(ModemRecord).existsBy({ enabled: true }))
        ? undefined
        : 'No modem is set up, so no SMS can arrive or leave. Add one under Modems, or in SITEWIRE_MODEM.',
    );
  }

  get(id: number, options?: { lock: boolean }): Promise<ModemRecord> {
    return this.database.get(ModemRecord, id, 'modem', options);
  }

  create(fields: NewModem, { fromSetting = false } = {}): Promise<ModemRecord> {
    const modem = this.database.repository(ModemRecord).create({
      enabled: true,
      fromSetting,
      number: null,
      line: DEFAULT_LINE,
      sealedPin: null,
      triedPin: null,
      restarts: 0,
      deliveryReports: true,
      hourlyQuota: null,
      dailyQuota: null,
      balanceCode: null,
      balanceEveryHours: null,
    });
    return this.save(modem, fields);
  }

  /** Entering a PIN again is the explicit request to try it again. */
  async update(id: number, changes: ModemChanges): Promise<ModemRecord> {
    const modem = await this.get(id, { lock: true });
    if (modem.fromSetting && changes.address !== undefined && changes.address !== modem.address) {
      throw new Conflict('SITEWIRE_MODEM names this modem. Change its address there.', 'address');
    }
    if (changes.pin) modem.triedPin = null;
    return this.save(modem, changes);
  }

  async restart(id: number): Promise<void> {
    await this.get(id);
    await this.database.repository(ModemRecord).increment({ id }, 'restarts', 1);
  }

  async remove(id: number): Promise<void> {
    await this.get(id, { lock: true });
    await this.workers.recover(id);
    await this.database.repository(ModemRecord).delete(id);
  }

  async save(modem: ModemRecord, { preset, line, pin, number, ...plain }: ModemChanges): Promise<ModemRecord> {
    const addressChanged = plain.address !== undefined && plain.address !== modem.address;
    Object.assign(modem, plain);
    modem.line = { ...modem.line, ...MODEM_PRESETS.find(({ id }) => id === preset)?.settings, ...line };
    const type = transportTypeOf(modem.address);
    const problem = type.problemOf(modem);
    if (problem) throw Invalid.field(problem.field, problem.message);

    if (addressChanged && plain.server === undefined) modem.server = null;
    if (type.isPluggedIn(modem.address)) modem.server ??= this.serverName.value;
    if (modem.balanceEveryHours !== null && modem.balanceCode === null) {
      throw Invalid.field('balanceCode', 'is needed to ask for the balance on a schedule');
    }
    if (pin !== undefined) modem.sealedPin = pin && this.secrets.seal(pin);
    if (number !== undefined) modem.number = number && (await this.numbers.parse(number, 'number'));
    return this.database.repository(ModemRecord).save(modem).catch(refuseTakenAddress);
  }
}
