import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { type A98Client, ALL_INPUTS, OwnParameter } from '../../../../libs/a98';
import type { DeviceFault, Visit } from '../../../remote-access/link-protocol';
import { flagIfRefused, isUnreadable } from '../../../remote-access/polling/points';
import { tryOptional } from './optional-requests';

type A98Visit = Visit<unknown, A98Client>;

const FLAG_FIELD = 'adapter.alarm';
const inputList = z.array(z.int());

const MISSED_CHANGE: DeviceFault = {
  key: 'missed-change',
  name: 'An input changed between two polls',
  priority: 'high',
  detail: 'The adapter has set its alarm flag (0700), but its inputs are as before. It does not say which one it was.',
};

/** Reads and reports the inputs and the alarm flag. Gives the conditions that it has found. */
export async function pollInputs(visit: A98Visit): Promise<DeviceFault[]> {
  const { device, options, memory } = visit;
  // The flag comes first, so that the inputs show any change that has set it.
  const flag = await device.read(OwnParameter.alarm, options).catch(flagIfRefused);
  const flagReading = isUnreadable(flag)
    ? { field: FLAG_FIELD, value: null, problem: flag.problem }
    : { field: FLAG_FIELD, value: flag ? 'on' : 'off' };
  const raised = await device.read(OwnParameter.inputs, options).catch(flagIfRefused);
  if (isUnreadable(raised)) {
    visit.report({ values: [flagReading] });
    return [{ key: 'inputs', name: 'The inputs cannot be read', priority: 'high', detail: raised.problem }];
  }
  const broken = await device.read(OwnParameter.brokenInputs, options).catch(flagIfRefused);
  // If an input's module does not answer, its state is unknown, so it must not be reported as off.
  const known = ALL_INPUTS.filter((input) => raised.includes(input) || isUnreadable(broken) || !broken.includes(input));

  const before = inputList.safeParse(memory.inputs).data;
  const changed = ALL_INPUTS.filter((input) => raised.includes(input) !== (before ?? []).includes(input));
  const flagHasRisen = flag === true && memory.alarmFlag !== true;
  memory.inputs = raised;
  // Reported at once, so that no alarm is lost if the call drops later.
  visit.report({
    inputs: new Map(known.map((input) => [input, raised.includes(input)])),
    values: [flagReading],
    alarmSigns: {
      changes: Math.max(changed.length, Number(flagHasRisen)),
      alarmStands: flag === true || raised.length > 0,
      messageMayFollow: flag === true && before !== undefined,
    },
  });
  if (flagHasRisen && changed.length === 0 && (await areAcknowledged(visit, raised)))
    visit.report({ events: [MISSED_CHANGE] });
  if (!isUnreadable(flag)) memory.alarmFlag = flag;

  if (isUnreadable(broken))
    return [{ key: 'modules', name: 'Silent modules cannot be found', priority: 'medium', detail: broken.problem }];
  return broken.length > 0 ? [brokenModules(broken)] : [];
}

/** The adapter sets its flag when the inputs differ from the acknowledged ones (manual 2.4.1.4). */
async function areAcknowledged({ device, options }: A98Visit, raised: number[]): Promise<boolean> {
  const acknowledged = await device.read(OwnParameter.acknowledgedInputs, options).catch(flagIfRefused);
  return isUnreadable(acknowledged) || isDeepStrictEqual(acknowledged, raised);
}

/** The inputs are in the key, so that a further module which fails is a new alarm. */
function brokenModules(inputs: number[]): DeviceFault {
  const detail = `These inputs are not watched: ${inputs.join(', ')}.`;
  return { key: `modules:${inputs.join()}`, name: 'A module does not answer', priority: 'high', detail };
}

/**
 * The SMS mask is read at each poll, since the maker's software may change it. Only the model for GSM calls has a mask.
 */
export async function learnSmsMask(visit: A98Visit): Promise<void> {
  const mask = await tryOptional(visit, 'smsMaskFailures', (options) =>
    visit.device.read(OwnParameter.smsMask, options).catch(flagIfRefused),
  );
  visit.memory.smsMask = isUnreadable(mask) ? undefined : mask;
}

/** The inputs that an SMS can show, if the last poll could read them. */
export function smsMaskIn(memory: Record<string, unknown>): number[] | undefined {
  return inputList.safeParse(memory.smsMask).data;
}
