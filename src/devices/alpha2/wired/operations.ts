import { DateTime } from 'luxon';
import { z } from 'zod';
import { type Alpha2Client, type DeviceValue, encodeValue, parseDevice } from '../../../../libs/alpha2/protocol';
import { toHex } from '../../../../libs/exchange';
import { commandForm, operationsOn } from '../../../remote-access/link-protocol';
import { passing } from '../../../remote-access/steps';
import { siteTime } from '../../../remote-access/wall-clock';
import { formatTimeSwitch, timeSwitchSchema } from './time-switch';

const trim = z.int().min(-41).max(83).describe('Corrects the rate of the clock, in steps of 0.25 s a day.');

export const alpha2SettingsSchema = z.strictObject({
  mode: z
    .enum(['other-com', 'gsm', 'modem'])
    .default('other-com')
    .describe(
      'As set on the controller. In GSM and Modem mode the link serves the bridge alone. ' +
        'Commands then go by SMS or a ring in GSM mode, and only by a ring in Modem mode.',
    ),
  station: z.int().min(0).max(15).default(0),
  clockTrim: trim.nullable().default(null),
});
export type Alpha2Settings = z.output<typeof alpha2SettingsSchema>;

const operation = operationsOn<Alpha2Settings, Alpha2Client>();
const nothing = z.strictObject({});
const deviceName = z.string().max(10).superRefine(passing(parseDevice));
const value = z.union([z.boolean(), z.int(), timeSwitchSchema]);

export function checkWrite(name: string, given: DeviceValue): void {
  const device = parseDevice(name);
  if (!device.writable) throw new RangeError(`${device.name} can only be read`);
  encodeValue(device, given);
}

export function formatValue(given: NonNullable<DeviceValue>): string {
  if (typeof given === 'boolean') return given ? 'ON' : 'OFF';
  return typeof given === 'number' ? String(given) : formatTimeSwitch(given);
}

export const alpha2Operations = {
  read: operation({
    summary: "Read an α2's values and time switches",
    effect: 'read',
    input: z.strictObject({ devices: z.array(deviceName).min(1).max(400).describe('Such as O1, CW5 and TS2.') }),
    words: 'devices',
    output: z.object({
      values: z.record(z.string(), value.nullable()).describe('Null is a time switch that is not set.'),
    }),
    run: async ({ device, options }, { devices }) => ({ values: await device.read(devices, options) }),
  }),
  'read-display': operation({
    summary: "Read an α2's display",
    effect: 'read',
    input: nothing,
    output: z.object({ rows: z.array(z.string()).describe('Inferred from the length of the reply.'), hex: z.string() }),
    async run({ device, options }) {
      const { rows, raw } = await device.readDisplay(options);
      return { rows, hex: toHex(raw) };
    },
  }),
  'read-clock': operation({
    summary: "Read an α2's clock",
    effect: 'read',
    input: nothing,
    output: z.object({ hex: z.string().describe('As it came, since the layout is not known.') }),
    run: async ({ device, options }) => ({ hex: toHex(await device.readRawClock(options)) }),
  }),
  'set-clock': operation({
    summary: "Set an α2's clock",
    effect: 'change',
    input: z.strictObject({
      time: z
        .string()
        .regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?$/, 'must be a local time such as 2027-03-01T08:00')
        .optional()
        .describe("By default the present time in the site's zone."),
      trim: trim.optional().describe("By default the link's `clockTrim`, which it replaces."),
    }),
    output: z.object({ time: z.string(), trim }),
    async run(visit, input) {
      const chosen = input.trim ?? visit.settings.clockTrim;
      if (chosen === null)
        throw new RangeError(
          "Setting the clock also sets its trim. Give the controller's trim once; it is 0 from the factory",
        );
      const time = input.time ? DateTime.fromISO(input.time, { zone: 'UTC' }) : siteTime(visit);
      if (!time.isValid) throw new RangeError(`There is no such time as ${String(input.time)}`);
      await visit.device.setClock(time, chosen, visit.options);
      if (chosen !== visit.settings.clockTrim) await visit.keep({ clockTrim: chosen });
      return { time: time.toISO()?.slice(0, 19) ?? '', trim: chosen };
    },
  }),
};

export const alpha2CommandForms = {
  write: commandForm({
    summary: "Write an α2's values and time switches",
    input: z.strictObject({
      values: z
        .array(
          z
            .strictObject({ device: deviceName, value })
            .superRefine(passing((each) => checkWrite(each.device, each.value))),
        )
        .min(1)
        .max(100),
    }),
    steps: ({ values }) => values.map((each) => `${each.device}=${formatValue(each.value)}`),
  }),
  run: commandForm({ summary: 'Switch an α2 to RUN', input: nothing, steps: () => ['RUN'] }),
  stop: commandForm({ summary: 'Switch an α2 to STOP', input: nothing, steps: () => ['STOP'] }),
};
