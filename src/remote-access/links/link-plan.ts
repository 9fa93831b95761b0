import type { Profile } from '../../profiles/profiles.service';
import type { Site } from '../../sites/site.entity';
import type { LinkProtocol } from '../link-protocol';
import type { LinkState, SiteLink } from './link.entity';

/** A link with all that it takes to run it. */
export interface LinkPlan {
  link: SiteLink;
  site: Site;
  protocol: LinkProtocol;
  profile?: Profile;
  timeZone: string;
  state: LinkState;
  /** Decrypts the device's password. A wrong secret key therefore fails only what needs the password. */
  password: () => string | undefined;
  /** Set if the device cannot be polled or commanded, and gives the reason. */
  whyMute?: string;
  /** Null if it is polled only on demand. */
  pollMs: number | null;
  /** Whether a call from us may switch something at the site. */
  hasCallBlock: boolean;
}

/** A site's device on a line that this server runs. */
export class LineDevice {
  readonly memory: Record<string, unknown>;
  /** When its last poll began. */
  polledAt: Date | null;
  /** Polls in a row that have failed. */
  failures: number;

  /** The plan is replaced when the link, the site or its profile changes. */
  constructor(public plan: LinkPlan) {
    this.memory = plan.state.memory;
    // A failure from before a restart counts, so that redialling goes on.
    this.failures = plan.state.problem === null ? 0 : 1;
    this.polledAt = plan.state.polledAt;
  }

  get siteId(): number {
    return this.plan.site.id;
  }
}
