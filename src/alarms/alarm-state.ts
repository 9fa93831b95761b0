import type { Alarm, AlarmState } from './alarm.entity';

export type Standing = Pick<Alarm, 'state' | 'active'>;

export type AlarmInput =
  /** The cause is seen. With `afresh` it counts as news even if somebody has acknowledged it. */
  | { type: 'occur'; afresh: boolean }
  | { type: 'clear' }
  | { type: 'acknowledge'; clears: boolean }
  | { type: 'suppress'; as: 'shelved' | 'out-of-service' }
  | { type: 'restore' };

export function isSuppressed(state: AlarmState): boolean {
  return state === 'shelved' || state === 'out-of-service';
}

/** The state diagram of ISA-18.2. Gives undefined where the input changes nothing. */
export function nextStanding({ state, active }: Standing, input: AlarmInput): Standing | undefined {
  if (state === 'normal') return undefined;
  switch (input.type) {
    case 'occur': {
      const isNews = state === 'returned' || (state === 'acknowledged' && input.afresh);
      return { state: isNews ? 'unacknowledged' : state, active: true };
    }
    case 'clear':
      if (!active) return undefined;
      // A suppressed alarm stays open, or a cause that comes and goes would open a new alarm that is not suppressed.
      if (isSuppressed(state)) return { state, active: false };
      return { state: state === 'acknowledged' ? 'normal' : 'returned', active: false };
    case 'acknowledge':
      if (state !== 'unacknowledged' && state !== 'returned') return undefined;
      return active && !input.clears ? { state: 'acknowledged', active } : { state: 'normal', active: false };
    case 'suppress':
      return state === 'out-of-service' ? undefined : { state: input.as, active };
    case 'restore':
      return isSuppressed(state) ? { state: active ? 'unacknowledged' : 'normal', active } : undefined;
  }
}
