import type { ModuleStatus } from '../../../libs/dcon';
import { inputField } from '../../profiles/sections/inputs.schema';
import type { DeviceFault, Visit } from '../../remote-access/link-protocol';
import {
  flagIfRefused,
  isUnreadable,
  type RawValue,
  type Unreadable,
  valueOfPoint,
} from '../../remote-access/polling/points';
import type { FieldValue } from '../../telemetry/observation';
import type { Converter, Nl232acSettings } from './bus';

export type ModuleVisit = Visit<Nl232acSettings, Converter>;

/** A module may refuse any part of its status, and still give the others. */
interface Watch {
  tripped: boolean | Unreadable;
  reset: ModuleStatus['reset'] | Unreadable;
}

const INPUTS = [1, 2, 3];
export const SOURCES = ['DI1', 'DI2', 'DI3', 'CTS', 'BUFFER'];

/** The buffer holds 1024 bytes, and a read takes 255. */
const MOST_BUFFER_READS = 5;

const TRIPPED: DeviceFault = {
  key: 'watchdog',
  name: 'Watchdog has tripped',
  priority: 'high',
  detail: 'The outputs are at their safe values and ignore writes. Clear the trip, then set them again.',
};

const OVERFLOW: DeviceFault = {
  key: 'overflow',
  name: 'Buffer has overflowed',
  priority: 'medium',
  detail: 'Data from the device on the RS-232 port was lost.',
};

function resetOf(reset: ModuleStatus['reset']): DeviceFault {
  const name = reset === 'yes' ? 'Module was reset' : 'Module may have been reset';
  return { key: 'reset', name, priority: 'medium', detail: 'A reset puts the outputs to their power-on values.' };
}

/** Reading clears the module's reset flag, so every read must report the flag, or the reset would be missed. */
function reportWatch(visit: ModuleVisit, { tripped, reset }: Watch): void {
  const { memory } = visit;
  const conditions: DeviceFault[] = [];
  const events: DeviceFault[] = [];
  if (isUnreadable(tripped))
    conditions.push({
      key: 'watchdog-status',
      name: 'Watchdog cannot be read',
      priority: 'high',
      detail: tripped.problem,
    });
  else memory.tripped = tripped;
  // The alarm for a watchdog trip stays active until the module says that the trip is over.
  if (memory.tripped) conditions.push(TRIPPED);

  if (isUnreadable(reset)) {
    conditions.push({
      key: 'reset-flag',
      name: 'Reset flag cannot be read',
      priority: 'medium',
      detail: reset.problem,
    });
  } else {
    // At the first read, the reset flag only means that the module has been switched on.
    if (reset !== 'no' && memory.known) events.push(resetOf(reset));
    memory.known = true;
  }
  visit.report({ conditions, events });
}

export async function readStatus(visit: ModuleVisit): Promise<ModuleStatus> {
  const status = await visit.device.module.readStatus(visit.options);
  reportWatch(visit, status);
  return status;
}

/** Reading removes the data from the module, so the parts already read are returned even if a later read fails. */
export async function drainBuffer(visit: ModuleVisit): Promise<{ data: Buffer; overflowed: boolean }> {
  const drained = { data: Buffer.alloc(0), overflowed: false };
  for (let reads = 0, more = true; more && reads < MOST_BUFFER_READS; reads++) {
    const part = await visit.device.module.rs232.readBuffer(visit.options).catch((error: unknown) => {
      if (reads === 0) throw error;
      return undefined;
    });
    if (part?.overflowed) visit.report({ events: [OVERFLOW] });
    drained.overflowed ||= part?.overflowed ?? false;
    if (part) drained.data = Buffer.concat([drained.data, part.data]);
    more = part?.more ?? false;
  }
  return drained;
}

export async function pollModule(visit: ModuleVisit): Promise<void> {
  const { device, options, profile: { points } = { points: [] } } = visit;
  const { module, line } = device;
  // If a module refuses to give its watchdog's time, its watchdog is fed at short intervals.
  await line.learnWatchdog(module, options).catch(flagIfRefused);
  const uses = (source: string): boolean => points.some((point) => point.source.toUpperCase() === source);
  const found = new Map<string, RawValue>();
  try {
    for (const input of INPUTS) found.set(`DI${input}`, await module.readInput(input, options).catch(flagIfRefused));
    const tripped = await module.watchdog.hasTripped(options).catch(flagIfRefused);
    const reset = await module.readReset(options).catch(flagIfRefused);
    reportWatch(visit, { tripped, reset });
    if (uses('CTS')) found.set('CTS', await module.rs232.readCts(options).catch(flagIfRefused));
    const buffered = uses('BUFFER') ? await readBufferText(visit).catch(flagIfRefused) : '';
    if (buffered) found.set('BUFFER', buffered);
    if (tripped === true || reset === 'yes')
      await line.learnWatchdog(module, options, { afresh: true }).catch(flagIfRefused);
  } finally {
    if (found.size > 0) reportValues(visit, found);
  }
}

async function readBufferText(visit: ModuleVisit): Promise<string> {
  return (await drainBuffer(visit)).data.toString('latin1').trim();
}

function reportValues(visit: ModuleVisit, found: Map<string, RawValue>): void {
  const { points, inputs } = visit.profile ?? { points: [], inputs: [] };
  const alarmInputs = new Map<number, boolean>();
  const values: FieldValue[] = [];
  for (const input of INPUTS) {
    const source = `DI${input}`;
    const raw = found.get(source);
    // An open input reads 1, so only those that the profile lists are alarms.
    const isAlarm = inputs.some((listed) => listed.input === input);
    if (raw === undefined || (!isAlarm && points.some((point) => point.source.toUpperCase() === source))) continue;
    if (isUnreadable(raw))
      values.push({ field: isAlarm ? inputField(input) : source, value: null, problem: raw.problem });
    else if (isAlarm) alarmInputs.set(input, raw === true);
    else values.push({ field: source, value: raw ? 'on' : 'off' });
  }
  for (const point of points) {
    const raw = found.get(point.source.toUpperCase());
    if (raw !== undefined) values.push(valueOfPoint(point, raw));
  }
  visit.report({ values, inputs: alarmInputs });
}
