import { z } from 'zod';
import { toHex } from '../../../libs/exchange';
import { commandForm, operationsOn } from '../../remote-access/link-protocol';
import { type Converter, moduleAddress, type Nl232acSettings } from './bus';
import { levels, settingOperations } from './module-settings';
import { drainBuffer, readStatus } from './poll';

const operation = operationsOn<Nl232acSettings, Converter>();
const nothing = z.strictObject({});
const dataSchema = z.object({ text: z.string().describe('One character a byte, as Latin-1.'), hex: z.string() });
const dataOf = (data: Buffer): z.output<typeof dataSchema> => ({ text: data.toString('latin1'), hex: toHex(data) });

export const nl232acOperations = {
  'read-status': operation({
    summary: "Read an NL-232AC's inputs and watchdog",
    effect: 'read',
    input: nothing,
    output: z.object({
      inputs: levels,
      tripped: z.boolean(),
      reset: z.enum(['yes', 'no', 'unknown']),
      cts: z.boolean(),
    }),
    run: async (visit) => ({
      cts: await visit.device.module.rs232.readCts(visit.options),
      ...(await readStatus(visit)),
    }),
  }),
  'read-latch': operation({
    summary: "Read an NL-232AC's latched inputs",
    effect: 'read',
    input: z.strictObject({
      latch: z.boolean().default(false).describe('First has all modules on the line latch theirs.'),
    }),
    output: z.object({ inputs: levels, fresh: z.boolean() }),
    async run({ device, options }, { latch }) {
      if (latch) await device.line.client.latchInputs(options);
      return device.module.readLatch(options);
    },
  }),
  ...settingOperations,
  'pass-through': operation({
    summary: 'Pass data to the device behind an NL-232AC',
    effect: 'change',
    input: z.strictObject({
      data: z.string().min(1).max(1000),
      answerEndsWith: z
        .string()
        .min(1)
        .max(10)
        .optional()
        .describe('With buffering off: waits for an answer up to this.'),
    }),
    output: z.object({ answer: dataSchema.nullable() }),
    async run({ device: { module }, options }, { data, answerEndsWith }) {
      if (answerEndsWith) return { answer: dataOf(await module.rs232.ask(data, answerEndsWith, options)) };
      await module.rs232.send(data, options);
      return { answer: null };
    },
  }),
  'read-buffer': operation({
    summary: "Take the data out of an NL-232AC's buffer",
    effect: 'change',
    input: nothing,
    output: dataSchema.extend({ overflowed: z.boolean() }),
    async run(visit) {
      const { data, overflowed } = await drainBuffer(visit);
      return { ...dataOf(data), overflowed };
    },
  }),
  scan: operation({
    summary: "Look for NL-232AC modules on a site's line",
    effect: 'task',
    input: z
      .strictObject({
        from: moduleAddress.default(0),
        to: moduleAddress.default(255),
        bothChecksumModes: z.boolean().default(false),
        timeoutMs: z.int().min(20).max(5000).default(150).describe('The wait at each address.'),
      })
      .refine(({ from, to }) => from <= to, { path: ['to'], error: 'must not be less than from' }),
    output: z.object({
      done: z.int(),
      total: z.int(),
      found: z.array(z.object({ address: moduleAddress, checksum: z.boolean(), name: z.string().optional() })),
    }),
    async run({ device, options }, input, progress) {
      const reached = { done: 0, total: input.to - input.from + 1 };
      const found = await device.line.client.scan({
        ...input,
        signal: options.signal,
        onProgress: (soFar) => {
          reached.done = soFar.done;
          progress(soFar);
        },
      });
      return { ...reached, found };
    },
  }),
};

export const nl232acCommandForms = {
  write: commandForm({
    summary: "Set an NL-232AC's outputs",
    input: z.strictObject({
      values: z
        .array(z.strictObject({ output: z.enum(['DO1', 'DO2', 'DO3', 'RTS']), on: z.boolean() }))
        .min(1)
        .max(4),
    }),
    steps: ({ values }) => values.map(({ output, on }) => `${output}=${on ? 'ON' : 'OFF'}`),
  }),
  'clear-trip': commandForm({
    summary: "Clear an NL-232AC's watchdog trip",
    input: nothing,
    steps: () => ['TRIP=OFF'],
  }),
};
