import type { Profile } from '../../../profiles/profiles.service';
import type { Rule } from '../../../profiles/sections/alarms.schema';
import { causeOfRule } from '../causes';
import type { LimitSettings } from './limits.schema';

/** What one site has changed in the rules of its profile, by the rule's cause. */
export type OwnLimits = Map<string, LimitSettings>;

/** The profile's rules as they hold for a site. */
export function withOwnLimits(profile: Profile | undefined, own: OwnLimits | undefined): Rule[] {
  const rules = profile?.alarms ?? [];
  return own ? rules.map((rule) => ({ ...rule, ...own.get(causeOfRule(rule)) })) : rules;
}
