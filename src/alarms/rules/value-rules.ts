import { SECOND } from '../../../libs/time';
import { meets } from '../../profiles/conditions';
import type { Profile } from '../../profiles/profiles.service';
import type { FieldRule, Rule } from '../../profiles/sections/alarms.schema';
import type { Value } from '../../profiles/sections/section';
import { causeOfRule } from './causes';
import type { DelaySet, RuleDelay } from './delay-set';
import type { Facts, SiteAlarms } from './site-alarms';

/*
 * Rules for limits and states. A value counts as lasting until the next one comes, so a delay ends without a further
 * message.
 */

/** A rule with the site's own limits, and the value that it is to judge. */
interface RuleCheck {
  rule: FieldRule;
  value: Value;
  facts: Facts;
  /** The time of a later value that arrived first. */
  overtakenAt?: Date | null;
}

export const endOfDelay = ({ delaySeconds }: FieldRule, since: Date): Date =>
  new Date(since.getTime() + delaySeconds * SECOND);

export function checksOf(
  rules: Rule[],
  profile: Profile | undefined,
  values: { field: string; value: Value | null; overtakenAt?: Date | null }[],
): RuleCheck[] {
  return rules.flatMap((rule) => {
    if (!('field' in rule)) return [];
    const { value = null, overtakenAt } = values.find(({ field }) => field === rule.field) ?? {};
    return value === null ? [] : [{ rule, value, overtakenAt, facts: factsOf(rule, value, profile) }];
  });
}

export function runValueRules(alarms: SiteAlarms, delays: DelaySet, checks: RuleCheck[]): void {
  for (const check of checks) {
    if (check.overtakenAt) judgeLateValue(alarms, delays, check, check.overtakenAt);
    else judgeValue(alarms, delays, check);
  }
}

/** After one site's rules or limits have changed: judges its last values. Only a cause in `mayRaise` can begin anew. */
export function reviewValueRules(alarms: SiteAlarms, delays: DelaySet, checks: RuleCheck[], mayRaise: string[]): void {
  const earlier = delays.all;
  for (const delay of earlier) delays.end(delay);
  for (const check of checks) {
    const { key } = check.facts;
    const delay = earlier.find(({ cause }) => cause === key);
    const value = delay?.value ?? check.value;
    // The value with the latest stamp says nothing about an alarm that is in doubt.
    if (alarms.isInDoubt(key)) continue;
    if (!delay) {
      if (alarms.isActive(key) || mayRaise.includes(key)) judgeValue(alarms, delays, check);
    } else if (meets(check.rule, value)) delays.begin({ ...delay, value }, check.rule.delaySeconds);
  }
}

function judgeValue(alarms: SiteAlarms, delays: DelaySet, check: RuleCheck): void {
  const { rule, value, facts } = check;
  const { siteId, source } = alarms;
  const delay = delays.find({ siteId, key: facts.key });
  const raised = alarms.isActive(facts.key);
  const present = meets(rule, value, raised);
  const hasLasted = endOfDelay(rule, delay?.since ?? source.at) <= source.at;
  if (present && !raised && !hasLasted) {
    if (!delay) delays.begin(delayOf(siteId, check, source.at, false), rule.delaySeconds);
    else if (delay.late || delay.value !== value) delays.update({ ...delay, value, late: false });
    return;
  }
  if (delay) delays.end(delay);
  if (present) alarms.raise(facts);
  else if (raised) alarms.clear(facts.key, { detail: facts.detail });
  // The fault outlasted its delay, but its start and end were held up and arrived before the delay's job could run.
  else if (delay && hasLasted) alarms.recordPast({ ...facts, detail: undefined });
}

/** For a value that is stamped before one that came earlier. It may be the present one all the same. */
function judgeLateValue(alarms: SiteAlarms, delays: DelaySet, check: RuleCheck, overtakenAt: Date): void {
  const { rule, value, facts } = check;
  const { siteId, source } = alarms;
  const raised = alarms.isActive(facts.key);
  if (!meets(rule, value, raised)) return alarms.clear(facts.key, { late: true, detail: facts.detail });
  if (delays.find({ siteId, key: facts.key })) return;
  if (raised || endOfDelay(rule, source.at) <= overtakenAt) alarms.raise(facts, { late: true });
  else delays.begin(delayOf(siteId, check, delays.now, true), rule.delaySeconds);
}

function delayOf(siteId: number, { facts, value }: RuleCheck, since: Date, late: boolean): RuleDelay {
  return { siteId, cause: facts.key, since, value, late };
}

function factsOf(rule: FieldRule, value: Value, profile: Profile | undefined): Facts {
  const { label = rule.field, unit } = profile?.fields.get(rule.field) ?? {};
  const withUnit = (amount: Value): string => (unit ? `${amount} ${unit}` : String(amount));
  const limit = rule.type === 'state' ? '' : `; the limit is ${withUnit(rule.limit)}`;
  const detail = `${label} is ${withUnit(value)}${limit}.`;
  return { key: causeOfRule(rule), name: rule.name, priority: rule.priority, detail };
}
