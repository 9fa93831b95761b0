import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { z } from 'zod';
import { Coordination } from '../platform/database/coordination';
import { Database } from '../platform/database/database';
import { Environment } from '../platform/settings/environment';
import { ServerName } from '../platform/settings/server-name';
import { leaseOf, ModemRecord } from './modem.entity';
import { baudRate, DEFAULT_LINE, pin } from './modems.schema';
import { ModemsService } from './modems.service';
import { transportTypeOf } from './transports/transport-types';

const addressSchema = z.string().superRefine((address, context) => {
  const problem = transportTypeOf(address).problemOf({ address, line: DEFAULT_LINE });
  if (problem) context.addIssue({ code: 'custom', message: problem.message });
});

export function readModemSetting(environment: Environment): { address?: string; baudRate?: number; pin?: string } {
  return {
    address: environment.read('SITEWIRE_MODEM', addressSchema.optional()),
    baudRate: environment.read(
      'SITEWIRE_MODEM_BAUD',
      z.coerce.number('must be a number such as 9600').pipe(baudRate).optional(),
    ),
    pin: environment.read('SITEWIRE_MODEM_PIN', pin.optional()),
  };
}

/** Keeps the modem that SITEWIRE_MODEM names in the list, where it is a modem like any other. */
@Injectable()
export class EnvironmentModem {
  readonly #setting: ReturnType<typeof readModemSetting>;
  private hasRegistered = false;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly modems: ModemsService,
    private readonly serverName: ServerName,
    environment: Environment,
  ) {
    this.#setting = readModemSetting(environment);
  }

  isMissingFrom(modems: ModemRecord[]): boolean {
    const { address } = this.#setting;
    return (
      address !== undefined &&
      !modems.some(
        (modem) => modem.address === address && (modem.server ?? this.serverName.value) === this.serverName.value,
      )
    );
  }

  /** SITEWIRE_MODEM_PIN overrides a stored PIN, and can be used without the secret key. */
  pinFor(modem: ModemRecord): string | undefined {
    return modem.address === this.#setting.address ? this.#setting.pin : undefined;
  }

  /** Adds the modem to the list, or updates its entry. */
  async register(): Promise<void> {
    const { address, baudRate: speed, pin: code } = this.#setting;
    await this.database.transaction(async () => {
      await this.database.lock('setting modem');
      const modems = this.database.repository(ModemRecord);
      const former = this.hasRegistered ? [] : await this.formerModems();
      for (const modem of former) await modems.update(modem.id, { fromSetting: false });
      if (address === undefined) return;

      const here = this.serverName.value;
      const known = await modems.findOneBy([
        { address, server: here },
        { address, server: IsNull() },
      ]);
      // After a change of the path it is still the same modem, so the record of the PIN that was tried must stay.
      const modem = known ?? (transportTypeOf(address).isPluggedIn(address) ? former[0] : undefined);
      const line = speed === undefined ? {} : { baudRate: speed };
      if (modem) await this.modems.save(Object.assign(modem, { fromSetting: true }), { address, line });
      else await this.modems.create({ name: await this.freeName(), address, line, pin: code }, { fromSetting: true });
    });
    this.hasRegistered = true;
  }

  /** The modems that this server's setting named before, except those that another process on this host runs. */
  private async formerModems(): Promise<ModemRecord[]> {
    const modems = await this.database
      .repository(ModemRecord)
      .findBy({ fromSetting: true, server: this.serverName.value });
    const running = await this.coordination.heldAnywhere(modems.map(({ id }) => leaseOf(id)));
    return modems.filter(({ id, address }) => address !== this.#setting.address && !running.has(leaseOf(id)));
  }

  private async freeName(): Promise<string> {
    return `Modem ${(await this.database.repository(ModemRecord).count()) + 1}`;
  }
}
