import { z } from 'zod';
import { BAUD_RATES, type PortSettings } from '../../../libs/dcon';
import { operationsOn, type ProtocolStep } from '../../remote-access/link-protocol';
import { runSteps } from '../../remote-access/steps';
import { type Converter, LINE_END_NAMES, moduleAddress, type Nl232acSettings } from './bus';
import type { ModuleVisit } from './poll';

const operation = operationsOn<Nl232acSettings, Converter>();

export const levels = z.array(z.boolean()).describe('Numbers 1, 2 and 3.');

const port = z.strictObject({
  baud: z.literal(BAUD_RATES),
  dataBits: z.literal([7, 8]),
  parity: z.enum(['none', 'even', 'odd']),
  stopBits: z.literal([1, 2]),
  lineEnd: z.enum([...LINE_END_NAMES, 'none']),
});

const changesSchema = z
  .strictObject({
    address: moduleAddress.describe('Takes effect at once, and the link follows.'),
    checksum: z.boolean().describe('Like the ports, takes effect at a restart of the module. Change the link then.'),
    rs485: port.extend({ lineEnd: z.enum(LINE_END_NAMES) }).partial(),
    rs232: port.partial(),
    watchdog: z.strictObject({ enabled: z.boolean(), timeoutMs: z.int().min(100).max(25_500).multipleOf(100) }),
    identity: z.string().regex(/^[\w ]{0,50}$/, 'must be at most 50 ASCII letters, digits, underscores and blanks'),
    delimiter: z.string().regex(/^(?![$%^#~@])[ -~]$/, 'must be one ASCII character other than $ % ^ # ~ @'),
    buffering: z.boolean().describe('Turning it off empties the buffer.'),
    storeOutputsAs: z.enum(['power-on', 'safe']).describe('Stores the outputs as they are now.'),
  })
  .partial();
type Changes = z.output<typeof changesSchema>;

function stepsOf(visit: ModuleVisit, changes: Changes): [name: string, change: () => Promise<unknown>][] {
  const { module, line } = visit.device;
  const { options } = visit;
  const steps: ReturnType<typeof stepsOf> = [];
  const add = <Value>(name: string, value: Value | undefined, change: (value: Value) => Promise<unknown>): void => {
    if (value !== undefined) steps.push([name, () => change(value)]);
  };
  add('identity', changes.identity, (identity) => module.rs232.setIdentity(identity, options));
  add('delimiter', changes.delimiter, (delimiter) => module.rs232.setDelimiter(delimiter, options));
  add('buffering', changes.buffering, (on) => module.rs232.setBuffering(on, options));
  add('storeOutputsAs', changes.storeOutputsAs, (preset) => module.watchdog.storeOutputs(preset, options));
  add('watchdog', changes.watchdog, (setting) => line.setWatchdog(module, setting, options));
  for (const name of ['rs232', 'rs485'] as const) {
    for (const key of Object.keys(port.shape) as (keyof PortSettings)[]) {
      add(`${name}.${key}`, changes[name]?.[key], (value) => module.settings.setPort(name, key, value, options));
    }
  }
  add('checksum', changes.checksum, (on) => module.settings.setChecksum(on, options));
  // The address is changed last, because the module then no longer answers at the old one.
  add('address', changes.address, async (address) => {
    await module.settings.setAddress(address, options);
    await visit.keep({ address });
  });
  return steps;
}

async function refuseTakenAddress(
  { device, options, settings }: ModuleVisit,
  address = settings.address,
): Promise<void> {
  if (address === settings.address) return;
  const scan = { from: address, to: address, bothChecksumModes: true, signal: options.signal };
  if ((await device.line.client.scan(scan)).length > 0)
    throw new RangeError(`Another module answers at address ${address}`);
}

export const settingOperations = {
  'read-settings': operation({
    summary: "Read an NL-232AC's settings",
    effect: 'read',
    input: z.strictObject({}),
    output: z.object({
      name: z.string(),
      version: z.string(),
      address: moduleAddress,
      checksum: z.boolean().describe('As stored.'),
      configuration: z.object({ baud: z.int(), dataBits: z.int(), parity: z.string(), checksum: z.boolean() }),
      rs485: port,
      rs232: port,
      watchdog: z.object({ enabled: z.boolean(), timeoutMs: z.int() }),
      identity: z.string(),
      delimiter: z.string(),
      buffering: z.boolean(),
      powerOnOutputs: levels,
      safeOutputs: levels,
    }),
    run: async ({ device: { module }, options }) => ({
      name: await module.readName(options),
      version: await module.readVersion(options),
      address: await module.settings.readAddress(options),
      checksum: await module.settings.readChecksum(options),
      configuration: await module.settings.readConfiguration(options),
      rs485: await module.settings.readPort('rs485', options),
      rs232: await module.settings.readPort('rs232', options),
      watchdog: await module.watchdog.read(options),
      identity: await module.rs232.readIdentity(options),
      delimiter: await module.rs232.readDelimiter(options),
      buffering: await module.rs232.readBuffering(options),
      powerOnOutputs: await module.watchdog.readOutputs('power-on', options),
      safeOutputs: await module.watchdog.readOutputs('safe', options),
    }),
  }),
  'change-settings': operation({
    summary: "Change an NL-232AC's settings",
    effect: 'change',
    input: changesSchema,
    output: z.object({ changed: z.array(z.string()) }),
    async run(visit, changes) {
      await refuseTakenAddress(visit, changes.address);
      const steps = stepsOf(visit, changes);
      await runSteps(
        steps.map(([, change]): ProtocolStep => ({ run: () => change().then(() => undefined) })),
        visit,
      );
      return { changed: steps.map(([name]) => name) };
    },
  }),
};
