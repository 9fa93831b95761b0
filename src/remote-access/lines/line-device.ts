import type { LinkPlan } from '../links/link-plans';

/** A site on a line that this server runs. */
export class LineDevice {
  readonly memory: Record<string, unknown>;
  /** When its last poll began. */
  polledAt: Date | null;
  /** Polls in a row that have failed. */
  failures: number;

  /** The plan is replaced when the link, the site or its profile changes. */
  constructor(public plan: LinkPlan) {
    this.memory = plan.state.memory;
    // So that a restart does not end the redialling.
    this.failures = plan.state.problem === null ? 0 : 1;
    this.polledAt = plan.state.polledAt;
  }

  get siteId(): number {
    return this.plan.site.id;
  }
}
