import { Injectable } from '@nestjs/common';
import { In, LessThan, MoreThan, type Repository } from 'typeorm';
import { Clock, MINUTE } from '../../../../libs/time';
import { type ModemCondition, ModemHealth } from '../../../modems/health/modem-health';
import { ClockWatch } from '../../../platform/clock-watch';
import { Database } from '../../../platform/database/database';
import { Lifecycle } from '../../../platform/lifecycle';
import type { Site } from '../../../sites/site.entity';
import { Receiver } from './receiver.entity';
import { lastModemOf } from './silence.queries';

const SERVERS = 0;
/** No message is lost in a shorter break. If such breaks counted, a shaky modem would delay silence alarms for ever. */
const SHORTEST_OUTAGE = MINUTE;

/** Remembers when our own modems or servers could not receive, so that this raises no silence alarms. */
@Injectable()
export class Reception {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly clockWatch: ClockWatch,
    health: ModemHealth,
    lifecycle: Lifecycle,
  ) {
    lifecycle.serving.subscribe(() => this.noteDowntime());
    clockWatch.setBack.subscribe((now) => this.receivers.update({ backAt: MoreThan(now) }, { backAt: now }));
    // Messages that came while the clock was behind now look old, so the sites get time as after an outage.
    clockWatch.caughtUp.subscribe((now) => this.receivers.update({ modemId: SERVERS }, { backAt: now }));
    health.reviewed.subscribe((modems) => this.note(modems));
  }

  /** When we last came back from being unable to hear this site: now if we still are, and 0 if never. */
  async backAt(site: Site): Promise<number> {
    if (this.clockWatch.isCatchingUp) return this.clock.now().getTime();
    const receivers = await this.receivers.find();
    const timeOf = ({ working, backAt }: Receiver): number => (working ? backAt : this.clock.now())?.getTime() ?? 0;
    const servers = receivers.filter(({ modemId }) => modemId === SERVERS).map(timeOf);
    const modems = site.phone === null ? [] : receivers.filter(({ modemId }) => modemId !== SERVERS);
    if (modems.length === 0) return Math.max(0, ...servers);

    // A site sends to one number. Until we know which, any modem may be the one.
    const last = await this.database.first(lastModemOf(site.id));
    const own = modems.find(({ modemId }) => modemId === last?.modemId);
    return Math.max(...servers, Math.min(...(own ? [own] : modems).map(timeOf)));
  }

  /** Before any job runs: if no server has been running for a while, that was an outage. */
  private async noteDowntime(): Promise<void> {
    const workedAt = LessThan(this.clock.fromNow(-SHORTEST_OUTAGE));
    await this.receivers.update({ modemId: SERVERS, workedAt }, { working: false });
  }

  /** A modem that is switched off raises no alarm of its own, so it must not hold back the alarms of silent sites. */
  private async note(modems: ModemCondition[]): Promise<void> {
    const receivers = [
      { id: SERVERS, working: true },
      ...modems.filter(({ enabled, line }) => enabled && line.kind === 'gsm'),
    ];
    const stored = await this.receivers.find({ lock: { mode: 'pessimistic_write' } });
    const now = this.clock.now();
    const rows = receivers.map(({ id: modemId, working }): Receiver => {
      const before = stored.find((receiver) => receiver.modemId === modemId);
      if (!before) return { modemId, working, workedAt: now, backAt: null };
      const isBack = working && !before.working && this.clock.since(before.workedAt) > SHORTEST_OUTAGE;
      const workedAt = working || before.working ? now : before.workedAt;
      return { modemId, working, workedAt, backAt: isBack ? now : before.backAt };
    });
    const gone = stored.map(({ modemId }) => modemId).filter((id) => !rows.some(({ modemId }) => modemId === id));
    if (gone.length > 0) await this.receivers.delete({ modemId: In(gone) });
    await this.receivers.upsert(rows, ['modemId']);
  }

  private get receivers(): Repository<Receiver> {
    return this.database.repository(Receiver);
  }
}
