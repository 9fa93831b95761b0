import type { Fault } from '../modem/base-modem';
import type { Traits } from '../modem/traits';
import { AtError } from '../modem/reply';

const ANNOUNCEMENT = /\+CMTI|\+CDS|RING|\+CLIP/;

/** The radio is off after every start, until `AT+CFUN=1`. With `forGood`, that command gives OK and does nothing. */
export function radioOff({ level = 4, forGood = false } = {}): Fault {
  return {
    start(modem) {
      const switchOff = (): void => void (modem.functionality = level);
      switchOff();
      modem.on('rebooted', switchOff);
      return () => modem.off('rebooted', switchOff);
    },
    command({ name, form }, next, modem) {
      if (name === '+CPIN' && modem.functionality === 0) throw new AtError('CME', 13);
      return name === '+CFUN' && form === 'set' && forGood ? {} : next();
    },
  };
}

/** Off the network until `AT+COPS=0`. Mode 2 is deregistered, and 1 is bound to an operator that is not there. */
export function operatorLeftOver({ mode = 2 } = {}): Fault {
  let end: (() => void) | undefined;
  return {
    traits: { registration: { circuit: 0, lte: 0 } },
    start: (_, stop) => void (end = stop),
    command({ name, form, values }, next) {
      if (name === '+COPS' && form === 'read') return { lines: [`+COPS: ${mode}`] };
      if (name === '+COPS' && values[0] === '0') end?.();
      return next();
    },
  };
}

interface Routing {
  identity: Traits['identity'];
  name: string;
  key?: string;
  /** What the setting is at first. */
  value: string;
  allowed: string[];
  /** The values under which announcements reach our port. */
  reaching: string[];
}

function routesAnnouncements({ identity, name, key, value, allowed, reaching }: Routing): Fault {
  let present = value;
  return {
    traits: { identity },
    command(command, next) {
      if (command.name !== name) return next();
      const wanted = command.values[key ? 1 : 0];
      if (wanted === undefined) return { lines: [key ? `${name}: "${key}","${present}"` : `${name}: ${present}`] };
      if (!allowed.includes(wanted)) throw new AtError();
      present = wanted;
      return {};
    },
    unsolicited: (framed) => !reaching.includes(present) && ANNOUNCEMENT.test(framed),
  };
}

/** It announces on its USB AT port, and we are on its UART. Not every firmware has `all`. */
export const quectelElsewhere = ({ hasAll = true } = {}): Fault =>
  routesAnnouncements({
    identity: { manufacturer: 'Quectel', model: 'EC25' },
    name: '+QURCCFG',
    key: 'urcport',
    value: 'usbat',
    allowed: ['usbat', 'usbmodem', 'uart1', ...(hasAll ? ['all'] : [])],
    reaching: ['uart1', 'all'],
  });

/** It announces on its UART, and we are on its USB AT port. */
export const simcomElsewhere = ({ model = 'SIMCOM_SIM7600E-H' } = {}): Fault =>
  routesAnnouncements({
    identity: { manufacturer: 'SIMCOM INCORPORATED', model },
    name: '+CATR',
    value: '1',
    allowed: ['0', '1', '2', '3'],
    reaching: ['0', '3'],
  });

/** It announces on the port that we are not on. 0 is the "PC UI" port, and 1 the modem port. */
export const huaweiElsewhere = ({ ourPort = '0' } = {}): Fault =>
  routesAnnouncements({
    identity: { manufacturer: 'huawei', model: 'E173' },
    name: '^PORTSEL',
    value: ourPort === '0' ? '1' : '0',
    allowed: ['0', '1'],
    reaching: [ourPort],
  });
