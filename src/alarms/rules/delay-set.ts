import { SECOND } from '../../../libs/time';
import type { Value } from '../../profiles/sections/section';
import { type Cause, nameOfCause } from '../alarm-set';

/** A rule's condition that is met, but has not lasted for the rule's delay yet. */
export interface RuleDelay {
  siteId: number;
  cause: string;
  since: Date;
  /** The last value that met it. */
  value: Value | null;
  late: boolean;
}

/** The payload of the job that ends a delay. */
export interface DelayEnd {
  siteId: number;
  cause: string;
  /** Tells this delay from a later one for the same cause. */
  began: number;
  /** As the rule had it when the job was planned. */
  delaySeconds?: number;
}

export interface DelayChanges {
  ended: RuleDelay[];
  /** New or changed. */
  running: RuleDelay[];
  jobs: { payload: DelayEnd; runAt: Date }[];
}

/** The running delays of some sites, in memory. It lists what has changed, and touches no database. */
export class DelaySet {
  private readonly before: Map<string, RuleDelay>;
  private readonly running: Map<string, RuleDelay>;
  private readonly jobs: DelayChanges['jobs'] = [];

  constructor(
    stored: RuleDelay[],
    readonly now: Date,
  ) {
    this.before = new Map(stored.map((delay) => [nameOfDelay(delay), delay]));
    this.running = new Map(this.before);
  }

  get changes(): DelayChanges {
    return {
      ended: [...this.before].filter(([name]) => !this.running.has(name)).map(([, delay]) => delay),
      running: [...this.running].filter(([name, delay]) => this.before.get(name) !== delay).map(([, delay]) => delay),
      jobs: this.jobs,
    };
  }

  get all(): RuleDelay[] {
    return [...this.running.values()];
  }

  find(cause: Cause): RuleDelay | undefined {
    return this.running.get(nameOfCause(cause));
  }

  begin(delay: RuleDelay, delaySeconds: number): void {
    const { siteId, cause, since } = delay;
    this.update(delay);
    // If our clock is behind, the message's time is in the future. The delay then counts from now.
    const runAt = new Date(Math.min(since.getTime(), this.now.getTime()) + delaySeconds * SECOND);
    this.jobs.push({ payload: { siteId, cause, began: since.getTime(), delaySeconds }, runAt });
  }

  update(delay: RuleDelay): void {
    this.running.set(nameOfDelay(delay), delay);
  }

  end(delay: RuleDelay): void {
    this.running.delete(nameOfDelay(delay));
  }
}

const nameOfDelay = ({ siteId, cause }: RuleDelay): string => nameOfCause({ siteId, key: cause });
