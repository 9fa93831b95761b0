import { IsNull, Not } from 'typeorm';
import { ModemError, type PinAttempts } from '../../../../libs/modem';
import { ModemRecord } from '../../modem.entity';
import { markPinAsTried } from '../../modems.queries';
import type { TransportContext } from '../sms-transport';

/** Records in the database that a PIN was tried, so that a restart does not use up another of the SIM's three tries. */
export function storedPinAttempts(id: number, { database, secrets, pin = '' }: TransportContext): PinAttempts {
  const mark = `${secrets.keyId}.${secrets.sign('tried pin', pin)}`;
  return {
    claim: async () => {
      if ((await database.run(markPinAsTried(id, mark, secrets.keyId))) > 0) return true;
      if (await database.repository(ModemRecord).existsBy({ id, triedPin: mark })) return false;
      throw new ModemError(
        'pin-needed',
        'The PIN is held back: after a restore or a change of the secret key, it is not known whether the SIM has refused it',
        'Enter the PIN again in the modem’s settings.',
      );
    },
    clear: async () => {
      await database.repository(ModemRecord).update({ id, triedPin: Not(IsNull()) }, { triedPin: null });
    },
  };
}
