import type { RuleOf } from '../../profiles/sections/alarms.schema';
import type { PlacedObservation } from '../../telemetry/lateness';
import { causeOfRule } from './causes';
import type { Facts, SiteAlarms } from './site-alarms';

export function factsOfScreenRule(rule: RuleOf<'screen'>): Facts {
  const ends = rule.clearedBy.length > 0 ? 'with-condition' : 'by-hand';
  return { key: causeOfRule(rule), name: rule.name, priority: rule.priority, ends };
}

export function runScreenRules(alarms: SiteAlarms, { profile, display, laterScreens }: PlacedObservation): void {
  const shown = display?.screens ?? [];
  for (const rule of profile?.alarms ?? []) {
    if (rule.type !== 'screen') continue;
    const facts = factsOfScreenRule(rule);
    const isEndedBy = (screens: string[]): boolean => rule.clearedBy.some((screen) => screens.includes(screen));
    if (shown.includes(rule.screen)) alarms.raise(facts, { late: isEndedBy(laterScreens) });
    else if (isEndedBy(shown)) alarms.clear(facts.key, { late: laterScreens.includes(rule.screen) });
  }
}
