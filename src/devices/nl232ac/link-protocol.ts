import type { LinkProtocol, ProtocolStep } from '../../remote-access/link-protocol';
import { parseSwitch, splitAssignment } from '../../remote-access/steps';
import { type Converter, ModuleLine, type Nl232acSettings, nl232acSettingsSchema } from './bus';
import { nl232acCommandForms, nl232acOperations } from './operations';
import { pollModule, SOURCES } from './poll';

function parseStep(text: string): ProtocolStep<Nl232acSettings, Converter> {
  const [name, word] = splitAssignment(text.toUpperCase(), 'DO1=ON');
  const output = /^DO([1-3])$/.exec(name)?.[1];
  if (!output && name !== 'RTS' && name !== 'TRIP')
    throw new RangeError(`An NL-232AC has DO1 to DO3, RTS and TRIP, not "${name}"`);
  const on = parseSwitch(name, word);
  if (output) return { run: ({ device, options }) => device.module.setOutput(Number(output), on, options) };
  if (name === 'RTS') return { run: ({ device, options }) => device.module.rs232.setRts(on, options) };
  if (on) throw new RangeError('A trip can only be cleared: TRIP=OFF');
  return { run: ({ device, options }) => device.module.watchdog.clear(options) };
}

export const nl232ac: LinkProtocol<Nl232acSettings, Converter> = {
  kind: 'nl232ac',
  label: 'RealLab NL-232AC',
  settings: nl232acSettingsSchema,
  sharedSettings: ['lineEnd'],
  addressOf: ({ address }) => `module ${address}`,
  bridgeWarning: 'While a bridge is open, no watchdog on this line is fed. Those that are on will trip.',
  connect: (link, clock, timing, settings) => new ModuleLine(link, clock, timing, settings),
  checkSource(source) {
    if (!SOURCES.includes(source.toUpperCase()))
      throw new RangeError(`An NL-232AC has ${SOURCES.join(', ')}, not "${source}"`);
  },
  poll: pollModule,
  parseStep,
  stepExamples: ['DO1=ON', 'RTS=OFF', 'TRIP=OFF'],
  commandForms: nl232acCommandForms,
  operations: nl232acOperations,
};
