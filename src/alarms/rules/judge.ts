import type { PlacedObservation } from '../../telemetry/lateness';
import { type AlarmEntry, AlarmSet, type Occurrence, type StoredAlarms } from '../alarm-set';
import { type DelayChanges, DelaySet, type RuleDelay } from './delay-set';
import { runInputRules } from './input-rules';
import { type OwnLimits, withOwnLimits } from './limits/own-limits';
import { runScreenRules } from './screen-rules';
import { SiteAlarms } from './site-alarms';
import { runUnreadableFields } from './unreadable-fields';
import { checksOf, runValueRules } from './value-rules';

/** All that the rules need to know about the sites of a batch. */
export interface RuleState {
  alarms: StoredAlarms;
  delays: RuleDelay[];
  /** By site id. */
  limits: Map<number, OwnLimits>;
}

export interface Judgement {
  entries: AlarmEntry[];
  delays: DelayChanges;
  at: Date;
}

/**
 * A pure function: runs each site's rules on its observations, in their order. `others` are the alarms that need no
 * rule, such as those for messages that nothing has recognised.
 */
export function judge(state: RuleState, observations: PlacedObservation[], others: Occurrence[], now: Date): Judgement {
  const alarms = new AlarmSet(state.alarms, now);
  const delays = new DelaySet(state.delays, now);
  for (const observation of observations) {
    const { site, profile, values } = observation;
    const ofSite = new SiteAlarms(alarms, site.id, observation);
    runScreenRules(ofSite, observation);
    runInputRules(ofSite, observation);
    runUnreadableFields(ofSite, observation);
    runValueRules(ofSite, delays, checksOf(withOwnLimits(profile, state.limits.get(site.id)), profile, values));
  }
  for (const occurrence of others) alarms.raise(occurrence);
  return { entries: alarms.entries, delays: delays.changes, at: now };
}
