import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Clock, MINUTE } from '../../../../libs/time';
import { type ModemCondition, ModemHealth } from '../../../modems/health/modem-health';
import { ClockWatch } from '../../../platform/clock-watch';
import { Database } from '../../../platform/database/database';
import type { Site } from '../../../sites/site.entity';

const SERVERS = 0;
/** A shorter break loses nothing, and a modem that often has one must not put off silence alarms for ever. */
const SHORTEST_OUTAGE = MINUTE;

interface Receiver {
  id: number;
  working: boolean;
  backAt: Date | null;
}

/** Remembers when we ourselves could not hear, so that no site is blamed for it. */
@Injectable()
export class Reception implements OnApplicationBootstrap {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly clockWatch: ClockWatch,
    health: ModemHealth,
  ) {
    clockWatch.setBack.subscribe((now) => database.rows('UPDATE reception SET back_at = $1 WHERE back_at > $1', [now]));
    // What was heard while the clock was behind now looks old.
    clockWatch.caughtUp.subscribe((now) =>
      database.rows('UPDATE reception SET back_at = $2 WHERE modem_id = $1', [SERVERS, now]),
    );
    health.reviewed.subscribe((modems) => this.note(modems));
  }

  /** Before any job runs: if no server has been at work for a while, this is a return. */
  async onApplicationBootstrap(): Promise<void> {
    await this.database.rows('UPDATE reception SET working = false WHERE modem_id = $1 AND worked_at < $2', [
      SERVERS,
      this.clock.fromNow(-SHORTEST_OUTAGE),
    ]);
  }

  /** When we last came back from being unable to hear this site: now if we still are, and 0 if never. */
  async backAt(site: Site): Promise<number> {
    if (this.clockWatch.isCatchingUp) return this.clock.now().getTime();
    const receivers = await this.database.rows<Receiver>(
      'SELECT modem_id AS id, working, back_at AS "backAt" FROM reception',
    );
    const timeOf = ({ working, backAt }: Receiver): number => (working ? backAt : this.clock.now())?.getTime() ?? 0;
    const servers = receivers.filter(({ id }) => id === SERVERS).map(timeOf);
    const modems = site.phone === null ? [] : receivers.filter(({ id }) => id !== SERVERS);
    if (modems.length === 0) return Math.max(0, ...servers);

    // A site sends to one number. Until we know which, any modem may be the one.
    const last = await this.database.row<{ modemId: number | null }>(
      `SELECT modem_id AS "modemId" FROM messages WHERE site_id = $1 AND direction = 'in' ORDER BY at DESC LIMIT 1`,
      [site.id],
    );
    const own = modems.find(({ id }) => id === last?.modemId);
    return Math.max(...servers, Math.min(...(own ? [own] : modems).map(timeOf)));
  }

  /** A modem that is switched off raises no alarm of its own, so it excuses no site. */
  private async note(modems: ModemCondition[]): Promise<void> {
    const receivers = [
      { id: SERVERS, working: true },
      ...modems.filter(({ enabled, line }) => enabled && line.kind === 'gsm'),
    ];
    await this.database.rows(
      `WITH gone AS (DELETE FROM reception WHERE modem_id <> ALL($1))
       INSERT INTO reception AS r (modem_id, working, worked_at) SELECT unnest($1::bigint[]), unnest($2::boolean[]), $3
       ON CONFLICT (modem_id) DO UPDATE SET working = excluded.working,
         worked_at = CASE WHEN r.working OR excluded.working THEN $3 ELSE r.worked_at END,
         back_at = CASE WHEN excluded.working AND NOT r.working AND r.worked_at < $4 THEN $3 ELSE r.back_at END`,
      [
        receivers.map(({ id }) => id),
        receivers.map(({ working }) => working),
        this.clock.now(),
        this.clock.fromNow(-SHORTEST_OUTAGE),
      ],
    );
  }
}
