import { keyOfRule, type Rule } from '../../profiles/sections/alarms.schema';

/** An alarm's key. A rule that is changed to watch something else gets a new key, and so loses its alarm and limits. */
export function causeOfRule(rule: Rule): string {
  const subject = 'field' in rule ? [rule.field] : rule.type === 'screen' ? [rule.screen] : [];
  return ['rule', rule.type, ...subject, keyOfRule(rule)].join(':');
}

export const causeOfInput = (input: number): string => `input:${input}`;

export const causeOfUnreadable = (field: string): string => `unreadable:${field}`;

/** For a site without a silence rule that has not reported at its usual interval. */
export const RHYTHM_CAUSE = 'rhythm';
