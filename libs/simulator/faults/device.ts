import { type Cancel, MINUTE, SECOND } from '../../time';
import { type Fault, repeating } from '../modem/base-modem';
import { AtError } from '../modem/reply';
import { ESC } from '../modem/terminal';

const NEEDS_SIM = ['+CPMS', '+CNMI', '+CSCA', '+CMGL', '+CMGR', '+CMGD', '+CMGS'];

/** The SIM is busy for a while after the PIN, or after the first command that needs it if it has no PIN. */
export function simBusy({ ms = 5 * SECOND, times = Infinity, code = 314 } = {}): Fault {
  let since: Date | undefined;
  let left = times;
  return {
    command({ name, form }, next, { clock, sim }) {
      if (name === '+CPIN' && form === 'set') [since, left] = [clock.now(), times];
      const family = NEEDS_SIM.includes(name) ? 'CMS' : ['+CNUM', '+CIMI', '+CCID'].includes(name) ? 'CME' : undefined;
      if (!family || sim.state !== 'READY') return next();
      since ??= clock.now();
      if (clock.since(since) >= ms || left-- <= 0) return next();
      throw family === 'CME' || code === 14 ? new AtError('CME', 14) : new AtError('CMS', code);
    },
  };
}

/** Somebody has already tried two wrong PINs. Any card with a PIN locks at the third. */
export const lastPinTry = (): Fault => ({ start: ({ sim }) => void (sim.pinTriesLeft = 1) });

/** Accepts only `+CNMI` mode 1 without direct reports, and only the SIM's store. */
export const pickySettings = (): Fault => ({
  command({ name, form, values }, next) {
    if (name === '+CNMI' && form === 'test') return { lines: ['+CNMI: (0,1),(0,1),(0),(0,2),(0,1)'] };
    if (name === '+CPMS' && form === 'test') return { lines: ['+CPMS: ("SM","SR"),("SM"),("SM")'] };
    const [mode, messages, broadcasts, reports] = values.map(Number);
    const odd = (mode ?? 0) > 1 || (messages ?? 0) > 1 || (broadcasts ?? 0) > 0 || reports === 1;
    if (name === '+CNMI' && odd) throw new AtError('CMS', 303);
    if (name === '+CPMS' && values.includes('ME')) throw new AtError('CMS', 302);
    return next();
  },
});

/** Reboots again and again. `modem.reboot()` does it once. */
export const reboots = ({ everyMs = 2 * MINUTE, silently = false } = {}): Fault =>
  repeating(everyMs, (modem) => modem.reboot({ silently }));

/** Reads and prints nothing until ESC, until `AT+CFUN=1,1`, or until `modem.reboot()` cuts the power. */
export function hangs({ until = 'reset' }: { until?: 'escape' | 'reset' | 'power' } = {}): Fault {
  const cure = { escape: ESC, reset: 'AT+CFUN=1,1\r', power: undefined }[until];
  let heard = '';
  let recover: Cancel | undefined;
  return {
    start(modem, stop) {
      recover = stop;
      modem.once('rebooted', stop);
      return () => modem.off('rebooted', stop);
    },
    input(bytes) {
      const recent = heard + bytes;
      const place = cure === undefined ? -1 : recent.indexOf(cure);
      heard = place < 0 ? recent.slice(-(cure?.length ?? 1)) : '';
      if (place < 0) return '';
      recover?.();
      return recent.slice(place);
    },
    unsolicited: () => true,
  };
}

/** The status is 2 for searching, 3 for denied, 0 for not even searching. */
export const offNetwork = ({ status = 2 } = {}): Fault => ({
  traits: { registration: { circuit: status, lte: status } },
});

export const lteOnly = (): Fault => ({ traits: { registration: { circuit: 0, lte: 1 } } });

export const voiceDialWaits = (): Fault => ({ traits: { voiceDialWaits: true } });

/** It is on the network, and only this command says so. */
export const registeredOnlyBy = ({ command = '+C5GREG' } = {}): Fault => ({
  command: ({ name, form }, next) =>
    form === 'read' && /^\+C(G|E|5G)?REG$/.test(name) ? { lines: [`${name}: 0,${name === command ? 1 : 0}`] } : next(),
});

/** It asks for a code that SMS do not need. */
export const wantsSecondPin = ({ state = 'SIM PIN2' } = {}): Fault => ({
  command: ({ name, form }, next, { sim }) =>
    name === '+CPIN' && form === 'read' && sim.state === 'READY' ? { lines: [`+CPIN: ${state}`] } : next(),
});
