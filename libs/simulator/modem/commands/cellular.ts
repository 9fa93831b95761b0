import { fitsGsm7, packUssd, toUcs2Hex, unpackUssd } from '../../../gsm';
import type { BaseModem } from '../base-modem';
import { quotedAddress, AtError } from '../reply';
import { CELLULAR_PARAMETERS } from '../settings';
import { CHARACTER_SETS, fromTerminal, toTerminal } from '../character-sets';
import { digitsFor, manufacturer, modelName, revision, serialNumber } from './basic';
import { type Handler, type Handlers, parameterHandlers, quietly, wholeNumber } from './handler';

// The country and network code that ITU-T E.212 keeps for tests.
const TEST_NETWORK = '00101';

const parameters = parameterHandlers(CELLULAR_PARAMETERS);

function registration(name: string, status: (modem: BaseModem) => number): Handler {
  return {
    ...parameters[name],
    read: (modem) => {
      const mode = modem.value(name);
      return `${name}: ${mode},${status(modem)}${mode === 2 && modem.reachable ? ',"0001","0001"' : ''}`;
    },
  };
}

const pin: Handler = {
  test: () => undefined,
  read: ({ sim }) => {
    if (sim.state === 'absent' || sim.state === 'dead') sim.require('CME');
    return `+CPIN: ${sim.state}`;
  },
  set: quietly((modem, values, { text }) => {
    const [code = '', newPin] = values;
    if (modem.options.quotedPinOnly && !/= *"/.test(text)) throw new AtError();
    if (!values.every((value) => /^\d{4,8}$/.test(value))) throw new AtError();
    if (newPin === undefined) modem.sim.enterPin(code);
    else modem.sim.enterPuk(code, newPin);
    modem.radioChanged();
  }),
};

const operator: Handler = {
  test: ({ operator }) => `+COPS: (2,"${operator}","${operator}","${TEST_NETWORK}"),,(0-4),(0-2)`,
  read: (modem) => {
    if (!modem.reachable) return '+COPS: 0';
    const format = modem.value('+COPS');
    const name = format === 2 ? TEST_NETWORK : toTerminal(modem.operator, modem.settings.characterSet);
    return `+COPS: 0,${format},"${name}"${modem.model.lte ? ',7' : ''}`;
  },
  set: quietly(({ settings, sim }, [mode, format]) => {
    sim.require('CME');
    if (wholeNumber(mode) > 4 || (format && wholeNumber(format) > 2)) throw new AtError();
    if (format) settings.values['+COPS'] = [Number(format)];
  }),
};

const functionality: Handler = {
  test: () => '+CFUN: (0,1,4),(0-1)',
  read: ({ functionality }) => `+CFUN: ${functionality}`,
  set: quietly((modem, [level, reset]) => {
    if (![0, 1, 4].includes(wholeNumber(level))) throw new AtError('CME', 4);
    if (reset === '1') return void setImmediate(() => modem.reboot());
    modem.functionality = Number(level);
    if (level === '0') modem.sim.powerOff();
    modem.radioChanged();
  }),
};

const ussd: Handler = {
  test: () => '+CUSD: (0-2)',
  read: (modem) => `+CUSD: ${modem.value('+CUSD')}`,
  set: quietly((modem, [mode, request]) => {
    if (wholeNumber(mode) > 2) throw new AtError();
    if (mode !== '2') modem.settings.values['+CUSD'] = [Number(mode)];
    if (!request) return;
    modem.sim.require('CME');
    if (!modem.reachable) throw new AtError('CME', 30);
    const { characterSet } = modem.settings;
    const { packedUssd } = modem.options;
    if (packedUssd && !/^([\dA-F]{2})+$/i.test(request)) throw new AtError();
    const code = packedUssd ? unpackUssd(request) : fromTerminal(request, characterSet);
    const answer = modem.network.ussd(modem.number, code);
    if (modem.value('+CUSD') === 0) return;
    if (answer === undefined) return modem.terminal.announce('+CUSD: 4');
    // The coding schemes of TS 23.038 §5: 15 is GSM 7-bit, 72 is UCS-2.
    const coded = fitsGsm7(answer)
      ? `"${packedUssd ? packUssd(answer) : toTerminal(answer, characterSet)}",15`
      : `"${toUcs2Hex(answer)}",72`;
    modem.terminal.announce(`+CUSD: 0,${coded}`);
  }),
};

function fromSim(answer: (modem: BaseModem) => string | undefined): Handler {
  return {
    test: () => undefined,
    run: (modem) => {
      modem.sim.require('CME');
      return answer(modem);
    },
  };
}

/** TS 27.007. */
export const cellularCommands: Handlers = {
  ...parameters,
  '+CGMI': manufacturer,
  '+CGMM': modelName,
  '+CGMR': revision,
  '+CGSN': serialNumber,
  '+CIMI': fromSim(({ number }) => digitsFor(number, TEST_NETWORK, 15)),
  '+CCID': fromSim(({ number }) => `+CCID: ${digitsFor(number, '8900', 19)}`),
  '+CNUM': fromSim(({ number, options }) =>
    options.hidesOwnNumber ? undefined : `+CNUM: "",${quotedAddress(number)}`,
  ),
  '+CPIN': pin,
  '+CPINR': {
    run: ({ sim }) => ({ lines: [`+CPINR: SIM PIN,${sim.pinTriesLeft},3`, `+CPINR: SIM PUK,${sim.pukTriesLeft},10`] }),
  },
  '+CREG': registration('+CREG', ({ registration }) => registration.circuit),
  '+CGREG': registration('+CGREG', ({ registration }) => registration.circuit),
  '+CEREG': registration('+CEREG', ({ registration }) => registration.lte),
  '+COPS': operator,
  '+CSQ': {
    run: (modem) => `+CSQ: ${modem.functionality === 1 ? modem.signal : 99},99`,
    test: () => '+CSQ: (0-31,99),(0-7,99)',
  },
  '+CFUN': functionality,
  '+CUSD': ussd,
  '+CSCS': {
    test: () => `+CSCS: (${CHARACTER_SETS.map((name) => `"${name}"`).join(',')})`,
    read: ({ settings }) => `+CSCS: "${settings.characterSet}"`,
    set: quietly(({ settings }, [name = '']) => {
      if (!CHARACTER_SETS.includes(name)) throw new AtError('CME', 4);
      settings.characterSet = name;
    }),
  },
  '+CLIP': { ...parameters['+CLIP'], read: (modem) => `+CLIP: ${modem.value('+CLIP')},1` },
  '+CLCC': { run: ({ calls }) => ({ lines: calls.list() }), test: () => undefined },
  '+CHUP': { run: quietly(({ calls }) => calls.hangUp()), test: () => undefined },
  '+CPAS': { run: ({ calls: { current } }) => `+CPAS: ${!current ? 0 : current.state === 'active' ? 4 : 3}` },
};
