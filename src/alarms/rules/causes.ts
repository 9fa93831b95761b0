import { keyOfRule, type Rule } from '../../profiles/sections/alarms.schema';

/** An alarm's key. A rule that comes to watch something else is a new cause, with no alarm or limit of the old. */
export function causeOfRule(rule: Rule): string {
  const subject = 'field' in rule ? [rule.field] : rule.type === 'screen' ? [rule.screen] : [];
  return ['rule', rule.type, ...subject, keyOfRule(rule)].join(':');
}

export const causeOfInput = (input: number): string => `input:${input}`;

export const causeOfUnreadable = (field: string): string => `unreadable:${field}`;

/** A site without a silence rule has missed its own rhythm. */
export const RHYTHM_CAUSE = 'rhythm';
