import { type A98Client, LONGEST_LIST, type Parameter } from '../../../../libs/a98';
import type { Visit } from '../../../remote-access/link-protocol';
import { tryOptional } from './optional-requests';
import { type ParameterTarget, type PlainValue, plainValue } from './parameters';

type A98Visit = Visit<unknown, A98Client>;

export async function readOne({ device, options }: A98Visit, target: ParameterTarget): Promise<PlainValue> {
  return target.type === 'text' ? device.readText(target, options) : plainValue(await device.read(target, options));
}

/**
 * Reads what it can by list reads, which shorten a call. It leaves out whatever a list did not give, for whichever
 * reason: `readOne` then gets either the value or the device's own refusal.
 */
export async function readInLists(
  visit: A98Visit,
  targets: ParameterTarget[],
): Promise<Map<ParameterTarget, PlainValue>> {
  const found = new Map<ParameterTarget, PlainValue>();
  const listed = targets.filter(fitsList);
  if (listed.length < 2) return found;
  for (let at = 0; at < listed.length; at += LONGEST_LIST) {
    const parameters = listed.slice(at, at + LONGEST_LIST);
    const values = await tryOptional(visit, 'listFailures', (options) => visit.device.readList(parameters, options));
    if (!values) break;
    parameters.forEach((parameter, index) => {
      const value = values[index];
      if (value !== undefined) found.set(parameter, plainValue(value));
    });
  }
  return found;
}

/** A list pads each value to four bytes, so it cannot give bytes as they are. */
function fitsList(target: ParameterTarget): target is Parameter {
  return target.type !== 'text' && target.type !== 'hex' && target.module !== undefined;
}
