import { encodeSubmit } from '../../../../libs/gsm';
import { parseAddress } from '../../../../libs/link';
import { isRefusal, Modem, type ModemSettings, SendError, settingsProblem } from '../../../../libs/modem';
import { SECOND } from '../../../../libs/time';
import { Conflict, messageOf } from '../../../platform/errors';
import { asSentence } from '../../../platform/text';
import type { ModemRecord } from '../../modem.entity';
import { SendFailure, type SmsTransport, type TransportContext, type TransportType } from '../sms-transport';
import { storedPinAttempts } from './pin-attempts';

/** A modem that takes AT commands, on a serial port or behind a serial-to-TCP gateway. */
export const AT_MODEM: TransportType = {
  schemes: ['tcp'],
  problemOf(modem) {
    const problem = settingsProblem(driverSettings(modem));
    return problem && { ...problem, field: problem.field === 'address' ? 'address' : `line.${problem.field}` };
  },
  isPluggedIn: (address) => parseAddress(address).kind === 'serial',
  create,
};

export function driverSettings({ address, line }: Pick<ModemRecord, 'address' | 'line'>, pin?: string): ModemSettings {
  const { powerOnDelaySeconds, pollSeconds, smsc, ...same } = line;
  return {
    ...same,
    address,
    pin,
    smsc: smsc ?? undefined,
    powerOnDelayMs: powerOnDelaySeconds * SECOND,
    pollMs: pollSeconds * SECOND,
  };
}

function create(modem: ModemRecord, context: TransportContext): SmsTransport {
  const { clock, pin, receiver } = context;
  const driver = new Modem(driverSettings(modem, pin), {
    clock,
    pinAttempts: storedPinAttempts(modem.id, context),
    store: (pdus) => receiver.storePdus(pdus),
    deleted: (pdus) => receiver.pdusDeleted(pdus),
  });
  const transport: SmsTransport = {
    get status() {
      return { ...driver.status, counters: { ...driver.status.counters } };
    },
    get isAvailable() {
      return driver.isAvailable;
    },
    start: () => driver.start(),
    stop: () => driver.stop(),
    prepare: (sms) =>
      encodeSubmit(sms).map((part) => (beforeSend) => driver.send(part.hex, { beforeSend }).then(String, throwFailure)),
    calls: driver,
    ussd: (code) => driver.ussd(code),
    unblockSim: (puk, newPin) =>
      driver.unblock(puk, newPin).catch((error: unknown) => {
        throw isRefusal(error) ? new Conflict(messageOf(error)) : error;
      }),
    trace: () => driver.trace(),
  };
  driver.on('status', () => context.onStatus(transport.status));
  driver.on('call', (call) => context.onCall(call));
  return transport;
}

function throwFailure(error: unknown): never {
  if (!(error instanceof SendError)) throw error;
  const interrupted = error.outcome === 'not-sent' && error.retry !== 'never' && !isRefusal(error.cause);
  throw new SendFailure(interrupted ? 'interrupted' : error.retry, `${asSentence(error.message)} ${error.remedy}`);
}
