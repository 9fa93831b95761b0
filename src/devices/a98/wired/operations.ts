import { z } from 'zod';
import { type A98Client, INPUT_COUNT } from '../../../../libs/a98';
import { commandForm, operationsOn, type Visit } from '../../../remote-access/link-protocol';
import { passing } from '../../../remote-access/steps';
import { siteTime } from '../../../remote-access/wall-clock';
import { parseArray, parseParameter, parseWrite, type PlainValue, plainValue } from './parameters';
import { readInLists, readOne } from './reading';

const passwordAdvice = 'must be eight digits in a string';

export const a98SettingsSchema = z.strictObject({
  address: z.int().min(0).max(255).default(1).describe('Parameter 0100.'),
  checksum: z
    .literal('sum', 'must be sum: the modes "CRC instead of the checksum" and "CRC in the data" are not public')
    .default('sum'),
  accessLevel: z.int().min(1).max(3).default(2).describe('Claimed before each write.'),
  password: z
    .string(passwordAdvice)
    .regex(/^\d{8}$/, passwordAdvice)
    .nullable()
    .optional()
    .describe(
      'For modules that want one before a write. Never shown: leave it out to keep it on the same line, or give null to remove it.',
    ),
  setClock: z.boolean().default(true).describe('Sets the clock once each day, without which it stops.'),
});
export type A98Settings = z.output<typeof a98SettingsSchema>;

const operation = operationsOn<A98Settings, A98Client>();
const nothing = z.strictObject({});
const name = z.string().max(30).describe('Such as 3/8003 for a float of module 3, F001:uint16, F030[5] or 0612:text.');
const parameter = name.superRefine(passing(parseParameter));
const value = z.union([z.boolean(), z.number(), z.string().max(128)]);
const inputs = z.array(z.int());
const ALL_COLLECTED = Array.from({ length: INPUT_COUNT }, (_, index) => index);

export async function setClock(visit: Visit<A98Settings, A98Client>): Promise<string> {
  const time = siteTime(visit);
  await visit.device.setClock(time, visit.options);
  visit.memory.clockSetOn = time.toISODate();
  return String(plainValue({ hour: time.hour, minute: time.minute, second: time.second }));
}

export const a98Operations = {
  read: operation({
    summary: 'Read parameters of an A-98 or its modules',
    effect: 'read',
    input: z.strictObject({ parameters: z.array(parameter).min(1).max(100) }),
    words: 'parameters',
    output: z.object({ values: z.record(z.string(), value.nullable()).describe('Null is "no value".') }),
    async run(visit, { parameters }) {
      const targets = new Map(parameters.map((each) => [each, parseParameter(each)]));
      const listed = await readInLists(visit, [...targets.values()]);
      const values: Record<string, PlainValue> = {};
      for (const [each, target] of targets)
        values[each] = listed.has(target) ? (listed.get(target) ?? null) : await readOne(visit, target);
      return { values };
    },
  }),
  'read-archive': operation({
    summary: 'Read an array of an A-98 or of one of its modules',
    effect: 'read',
    input: z.strictObject({
      parameter: name.superRefine(passing(parseArray)),
      first: z.int().min(0).max(65535).default(0),
      count: z.int().min(1).max(3000),
    }),
    output: z.object({ first: z.int(), values: z.array(value.nullable()) }),
    run: async ({ device, options }, { parameter: text, first, count }) => ({
      first,
      values: (await device.readArray(parseArray(text), first, count, options)).map(plainValue),
    }),
  }),
  'read-state': operation({
    summary: "Read an A-98's inputs and clock",
    effect: 'read',
    input: nothing,
    output: z.object({
      alarm: z.boolean(),
      inputs,
      brokenInputs: inputs,
      acknowledgedInputs: inputs,
      time: value.nullable().describe('Null while the clock stands still.'),
    }),
    run: async ({ device, options }) => ({
      ...(await device.readState(options)),
      time: plainValue(await device.readClock(options)),
    }),
  }),
  'read-collected': operation({
    summary: 'Read the values that an A-98 collects',
    effect: 'read',
    input: z.strictObject({ indexes: z.array(z.int().min(0).lt(INPUT_COUNT)).max(INPUT_COUNT).default(ALL_COLLECTED) }),
    words: 'indexes',
    output: z.object({
      values: z.array(z.object({ index: z.int(), value: z.number().nullable(), stale: z.boolean() })),
    }),
    run: async ({ device, options }, { indexes }) => ({ values: await device.readCollected(indexes, options) }),
  }),
  'set-clock': operation({
    summary: "Set an A-98's clock to the site's time",
    effect: 'change',
    input: nothing,
    output: z.object({ time: z.string() }),
    run: async (visit) => ({ time: await setClock(visit) }),
  }),
};

export const a98CommandForms = {
  write: commandForm({
    summary: 'Write parameters of an A-98 or its modules',
    input: z.strictObject({
      values: z
        .array(
          z
            .strictObject({ parameter: name, value })
            .superRefine(passing((each) => parseWrite(parseParameter(each.parameter), String(each.value)))),
        )
        .min(1)
        .max(50),
    }),
    steps: ({ values }) => values.map((each) => `${each.parameter}=${String(each.value)}`),
  }),
};
