import { sameWord, tidy } from './screens/field-value';
import type { FieldRule } from './sections/alarms.schema';
import type { Input } from './sections/inputs.schema';
import type { Value } from './sections/section';

/** Whether a value meets a rule's condition. Once the alarm is `raised`, the deadband keeps it so. */
export function meets(rule: FieldRule, value: Value, raised = false): boolean {
  if (rule.type === 'state') return rule.is.some((word) => sameWord(word, String(value)));
  if (typeof value !== 'number') return false;
  const margin = raised ? rule.deadband : 0;
  return rule.type === 'above' ? value > tidy(rule.limit - margin) : value < tidy(rule.limit + margin);
}

/** An input that the profile does not name still raises an alarm. */
export function inputOf(named: Input[], input: number): Input {
  return (
    named.find((candidate) => candidate.input === input) ?? {
      input,
      name: `Input ${input}`,
      priority: 'high',
      alarmWhen: 'on',
    }
  );
}
