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
    // By hand too, since an A-98 sends nothing when an input falls.
    const facts: Facts = { key: causeOfInput(number), name, priority, ends: 'by-hand' };
    return [{ facts, present: value === alarmWhen, late: overtakenAt !== null }];
  });
  // A message is sent because an input rose, and never says which. Any standing one may have fallen and risen again.
  const mayBeOld = inputs.some(({ facts, present }) => present && !alarms.isActive(facts.key)) || undefined;
  for (const { facts, present, late } of inputs) {
    if (present) alarms.raise(facts, { late, mayBeOld });
    else alarms.clear(facts.key, { late });
  }
}
