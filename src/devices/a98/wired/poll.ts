import { type A98Client, collectedParameter, INPUT_COUNT, OwnParameter } from '../../../../libs/a98';
import { checkRange } from '../../../../libs/exchange';
import type { Point } from '../../../profiles/sections/points.schema';
import type { DeviceFault, Visit } from '../../../remote-access/link-protocol';
import {
  flagIfRefused,
  isUnreadable,
  type RawValue,
  type Unreadable,
  valueOfPoint,
} from '../../../remote-access/polling/points';
import { siteTime } from '../../../remote-access/wall-clock';
import type { FieldValue } from '../../../telemetry/observation';
import { learnSmsMask, pollInputs } from './inputs';
import { type A98Settings, setClock } from './operations';
import { parseParameter } from './parameters';
import { readInLists, readOne } from './reading';

type A98Visit = Visit<A98Settings, A98Client>;

const NO_VALUE = { problem: 'the instrument has no value' };

/** The index in a source such as `collected.5`. */
export function collectedIndex(source: string): number | undefined {
  const digits = /^collected\.(\d+)$/.exec(source)?.[1];
  return digits === undefined ? undefined : checkRange('A collected value', Number(digits), 0, INPUT_COUNT - 1);
}

export async function pollAdapter(visit: A98Visit): Promise<void> {
  const conditions = await pollInputs(visit);
  if (conditions.length > 0) visit.report({ conditions: [...conditions, ...clockTrouble(visit)] });
  await learnSmsMask(visit);
  visit.report({ values: await readPoints(visit, visit.profile?.points ?? []) });
  await keepClock(visit);
  visit.report({ conditions: [...conditions, ...clockTrouble(visit)] });
}

async function readPoints(visit: A98Visit, points: Point[]): Promise<FieldValue[]> {
  const { device, options } = visit;
  const wanted = points.map((point) => {
    const index = collectedIndex(point.source);
    return { point, index, target: index === undefined ? parseParameter(point.source) : collectedParameter(index) };
  });
  // The stale marks are read before the values. Otherwise an old value could pass as fresh if its module had just come
  // back.
  const stale = wanted.some(({ index }) => index !== undefined)
    ? await device.read(OwnParameter.staleValues, options).catch(flagIfRefused)
    : [];
  const listed = await readInLists(
    visit,
    wanted.map(({ target }) => target),
  );
  const values: FieldValue[] = [];
  for (const { point, index, target } of wanted) {
    const raw: RawValue | null | undefined =
      whyStale(index, stale) ??
      (listed.has(target) ? listed.get(target) : await readOne(visit, target).catch(flagIfRefused));
    values.push(valueOfPoint(point, raw ?? NO_VALUE));
  }
  return values;
}

/** A collected value counts only if the adapter says that its module still answers. */
function whyStale(index: number | undefined, stale: number[] | Unreadable): Unreadable | undefined {
  if (index === undefined) return undefined;
  if (isUnreadable(stale)) return stale;
  return stale.includes(index) ? { problem: 'its module does not answer' } : undefined;
}

/** Once each calendar day, and whenever it has stopped, as after a power cut. */
async function keepClock(visit: A98Visit): Promise<void> {
  const { device, options, settings, memory } = visit;
  try {
    const isSet = async (): Promise<boolean> =>
      memory.clockSetOn === siteTime(visit).toISODate() && (await device.readClock(options)) !== null;
    if (settings.setClock && !(await isSet())) await setClock(visit);
    delete memory.clockProblem;
  } catch (error) {
    memory.clockProblem = flagIfRefused(error).problem;
  }
}

function clockTrouble({ memory: { clockProblem } }: A98Visit): DeviceFault[] {
  return typeof clockProblem === 'string'
    ? [{ key: 'clock', name: 'The clock cannot be set', priority: 'low', detail: clockProblem }]
    : [];
}
