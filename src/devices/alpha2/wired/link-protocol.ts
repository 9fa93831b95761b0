import { Alpha2Client, type DeviceValue, parseDevice } from '../../../../libs/alpha2/protocol';
import type { LinkProtocol, ProtocolStep, Visit } from '../../../remote-access/link-protocol';
import { flagIfRefused, type RawValue, valueOfPoint } from '../../../remote-access/polling/points';
import { parseNumber, parseSwitch, splitAssignment } from '../../../remote-access/steps';
import {
  alpha2CommandForms,
  alpha2Operations,
  type Alpha2Settings,
  alpha2SettingsSchema,
  checkWrite,
  formatValue,
} from './operations';
import { parseTimeSwitch } from './time-switch';

function rawOf(value: DeviceValue | undefined): RawValue {
  if (value === null || value === undefined) return { problem: 'the time switch is not set' };
  return typeof value === 'object' ? formatValue(value) : value;
}

/**
 * The controller refuses a whole request if its program lacks one device. Halving the list finds it in few requests.
 */
async function readSources(visit: Visit<Alpha2Settings, Alpha2Client>, sources: string[]): Promise<RawValue[]> {
  try {
    const values = await visit.device.read(sources, visit.options);
    return sources.map((source) => rawOf(values[source]));
  } catch (error) {
    const unreadable = flagIfRefused(error);
    if (sources.length === 1) return [unreadable];
    const half = Math.ceil(sources.length / 2);
    return [...(await readSources(visit, sources.slice(0, half))), ...(await readSources(visit, sources.slice(half)))];
  }
}

async function poll(visit: Visit<Alpha2Settings, Alpha2Client>): Promise<void> {
  const { device, options, profile: { points } = { points: [] } } = visit;
  if (points.length === 0) return device.check(options);
  const sources = points.map(({ source }) => source);
  const found = await readSources(visit, sources);
  visit.report({ values: points.map((point, index) => valueOfPoint(point, found[index] ?? rawOf(null))) });
}

function parseStep(text: string): ProtocolStep<Alpha2Settings, Alpha2Client> {
  const word = text.trim().toUpperCase();
  if (word === 'RUN') return { run: ({ device, options }) => device.run(options) };
  if (word === 'STOP') return { run: ({ device, options }) => device.stop(options) };
  const [given, written] = splitAssignment(text, 'O1=ON, CW3=15, RUN or STOP');
  const { name, type } = parseDevice(given);
  const parsers = { bit: parseSwitch, word: parseNumber, 'time-switch': () => parseTimeSwitch(written) };
  const value = parsers[type](name, written);
  checkWrite(name, value);
  return { run: ({ device, options }) => device.write({ [name]: value }, options) };
}

export const alpha2: LinkProtocol<Alpha2Settings, Alpha2Client> = {
  kind: 'alpha2',
  label: 'Mitsubishi α2',
  settings: alpha2SettingsSchema,
  addressOf: ({ station }) => `station ${station}`,
  whyMute: ({ mode }) =>
    mode === 'other-com'
      ? undefined
      : `An α2 in ${mode === 'gsm' ? 'GSM' : 'Modem'} mode does not speak the dedicated protocol. Its link can be used only for the bridge.`,
  mayHaveCallBlock: ({ mode }) => mode !== 'other-com',
  connect(link, clock, timing, first) {
    const client = new Alpha2Client(link, clock, { ...timing, station: first.station });
    return { client, device: ({ station }) => new Alpha2Client(client, clock, { station }) };
  },
  checkSource: parseDevice,
  poll,
  parseStep,
  stepExamples: ['O1=ON', 'CW3=15', 'TS1=weekly 1,2,3,4,5 mon,fri 06:30 ON', 'RUN', 'STOP'],
  commandForms: alpha2CommandForms,
  operations: alpha2Operations,
};
