import { inputOf } from '../../profiles/conditions';
import { inputOfField } from '../../profiles/sections/inputs.schema';
import type { PlacedObservation } from '../../telemetry/lateness';
import { causeOfInput } from './causes';
import type { Facts, SiteAlarms } from './site-alarms';

export function runInputRules(alarms: SiteAlarms, { profile, values }: PlacedObservation): void {
  const inputs = values.flatMap(({ field, value, overtakenAt }) => {
    const number = inputOfField(field);
    if (number === undefined || value === null) return [];
    const { name, priority, alarmWhen } = inputOf(profile?.inputs ?? [], number);
    // A person may clear it too, since some devices send nothing when an input falls.
    const facts: Facts = { key: causeOfInput(number), name, priority, ends: 'by-hand' };
    return [{ facts, present: value === alarmWhen, late: overtakenAt !== null }];
  });
  // A device sends because an input rose, but does not say which. If no input is new, any of them may have fallen and
  // risen again.
  const mayBeOld = inputs.some(({ facts, present }) => present && !alarms.isActive(facts.key)) || undefined;
  for (const { facts, present, late } of inputs) {
    if (present) alarms.raise(facts, { late, mayBeOld });
    else alarms.clear(facts.key, { late });
  }
}
