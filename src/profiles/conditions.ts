import { sameWord, tidy } from './screens/field-value';
import type { FieldRule, Rule } from './sections/alarms.schema';
import type { Input } from './sections/inputs.schema';
import type { Value } from './sections/section';

/** Whether a value meets a rule's condition. Once the alarm is `raised`, the deadband keeps it so. */
export function meets(rule: FieldRule, value: Value, raised = false): boolean {
  if (rule.type === 'state') return rule.is.some((word) => sameWord(word, String(value)));
  if (typeof value !== 'number') return false;
  const margin = raised ? rule.deadband : 0;
  return rule.type === 'above' ? value > tidy(rule.limit - margin) : value < tidy(rule.limit + margin);
}

/** The rules whose screen is shown, or whose condition one of the values meets. Delays do not count. */
export function rulesMet(
  rules: Rule[],
  values: { field: string; value: Value | null }[],
  screens: string[] = [],
): Rule[] {
  return rules.filter((rule) =>
    'field' in rule
      ? values.some(({ field, value }) => field === rule.field && value !== null && meets(rule, value))
      : rule.type === 'screen' && screens.includes(rule.screen),
  );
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
