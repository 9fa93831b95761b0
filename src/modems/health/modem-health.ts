import { Injectable } from '@nestjs/common';
import type { ModemStatus } from '../../../libs/modem';
import { Clock, SECOND } from '../../../libs/time';
import { ClockWatch } from '../../platform/clock-watch';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import { NotFound } from '../../platform/errors';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { ServerName } from '../../platform/settings/server-name';
import { storable } from '../../platform/text';
import { Topic } from '../../platform/topic';
import { leaseOf, ModemRecord } from '../modem.entity';
import { ownNumbers } from '../modems.queries';
import { type ModemView, type Status, statusSchema } from '../modems.schema';
import { HealthRecord } from './modem-health.entity';

export interface ModemCondition extends ModemView {
  /** Whether it can receive now, or will as soon as its call ends. */
  working: boolean;
  unwellSince: Date | null;
  weakSince: Date | null;
}

const NO_STATUS: Status = {
  state: 'connecting',
  since: null,
  cause: null,
  identity: null,
  preset: null,
  operator: null,
  registration: 'unknown',
  signal: null,
  storage: null,
  smsMode: null,
  baudRate: null,
  lastError: null,
  counters: {},
};

const isWorking = (state: Status['state']): boolean => state === 'ready' || state === 'in-call';

/** How every modem is, whichever server runs it. */
@Injectable()
export class ModemHealth {
  /** All modems: every ten seconds, and when the state of one or its cause changes. */
  readonly reviewed = new Topic<ModemCondition[]>();
  /** The id of a modem that no server runs, at each review. */
  readonly abandoned = new Topic<number>();
  private readonly reviews: JobQueue<object>;
  private readonly lastStates = new Map<number, string>();

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly serverName: ServerName,
    private readonly clock: Clock,
    jobs: Jobs,
    clockWatch: ClockWatch,
    tasks: RecurringTasks,
  ) {
    clockWatch.setBack.subscribe((now) => this.restartWaits(now));
    tasks.onOneServer('watch-modems', 10 * SECOND, () => this.review());
    this.reviews = jobs.define('review-modems', () => this.review());
  }

  async all(): Promise<ModemCondition[]> {
    const modems = await this.database.repository(ModemRecord).find({ order: { id: 'ASC' } });
    if (modems.length === 0) return [];
    const records = new Map(
      (await this.database.repository(HealthRecord).find()).map((record) => [record.modemId, record]),
    );
    const running = await this.coordination.heldAnywhere(modems.map(({ id }) => leaseOf(id)));
    return modems.map((modem) => conditionOf(modem, records.get(modem.id), running.has(leaseOf(modem.id))));
  }

  async of(id: number): Promise<ModemCondition> {
    const found = (await this.all()).find((modem) => modem.id === id);
    if (!found) throw new NotFound('modem', id);
    return found;
  }

  /** The numbers of all our modems: those that an administrator gave, and those on the SIM cards. */
  async ownNumbers(): Promise<string[]> {
    return (await this.database.all(ownNumbers())).map(({ number }) => number);
  }

  async report(modemId: number, status: ModemStatus): Promise<void> {
    const now = this.clock.now();
    await this.database.rows(
      `INSERT INTO modem_health AS h (modem_id, status, run_by, known_number, unwell_since, weak_since)
       SELECT id, $2, $3, $4, $5, $6 FROM modems WHERE id = $1
       ON CONFLICT (modem_id) DO UPDATE SET status = $2, run_by = $3,
         known_number = CASE WHEN $7 THEN $4 ELSE h.known_number END,
         unwell_since = CASE WHEN $5::timestamptz IS NOT NULL THEN coalesce(h.unwell_since, $5) END,
         weak_since = CASE WHEN $6::timestamptz IS NOT NULL THEN coalesce(h.weak_since, $6) END`,
      [
        modemId,
        JSON.stringify(status, (_, value: unknown) => (typeof value === 'string' ? storable(value) : value)),
        this.serverName.value,
        status.ownNumber,
        // A lock is an alarm at once, and its time must not count against the restart that ends it.
        isWorking(status.state) || status.state === 'locked' ? null : now,
        status.signal?.weak ? now : null,
        isWorking(status.state),
      ],
    );
    // The warning of a lost message ends with the next good one, which may come before the next timed review.
    const state = `${status.state} ${status.cause?.code}`;
    if (this.lastStates.get(modemId) !== state) await this.reviews.add({});
    this.lastStates.set(modemId, state);
  }

  private async restartWaits(now: Date): Promise<void> {
    for (const column of ['unwell_since', 'weak_since']) {
      await this.database.rows(`UPDATE modem_health SET ${column} = $1 WHERE ${column} > $1`, [now]);
    }
  }

  private async review(): Promise<void> {
    await this.database.lock('modem review');
    const modems = await this.all();
    for (const modem of modems.filter(({ runBy }) => runBy === null)) {
      await this.abandoned.publish(modem.id);
      // Switched off on purpose, it starts with a clean slate.
      const since = modem.enabled ? (modem.unwellSince ?? this.clock.now()) : null;
      if (since === modem.unwellSince) continue;
      await this.database.repository(HealthRecord).upsert({ modemId: modem.id, unwellSince: since }, ['modemId']);
    }
    await this.reviewed.publish(modems);
  }
}

function conditionOf(modem: ModemRecord, health: HealthRecord | undefined, isRun: boolean): ModemCondition {
  const last = health?.status ? statusSchema.parse(health.status) : NO_STATUS;
  const status = isRun ? last : { ...last, ...unattended(modem), since: health?.unwellSince ?? null, signal: null };
  return {
    ...modem,
    hasPin: modem.sealedPin !== null,
    knownNumber: modem.number ?? health?.knownNumber ?? null,
    runBy: isRun ? (health?.runBy ?? '') : null,
    status,
    working: isWorking(status.state),
    // What a former owner saw says nothing against a modem that works now.
    unwellSince: isWorking(status.state) ? null : (health?.unwellSince ?? null),
    weakSince: status.signal?.weak ? (health?.weakSince ?? null) : null,
    balance: health?.balance ?? null,
    balanceAt: health?.balanceAt ?? null,
  };
}

function unattended({ enabled, server }: ModemRecord): Pick<Status, 'state' | 'cause'> {
  if (!enabled) return { state: 'stopped', cause: null };
  const message = server === null ? 'No server has taken it' : `The server "${server}" is not running it`;
  return {
    state: 'down',
    cause: { code: 'no-server', message, remedy: 'Start that server, or give the modem to another.' },
  };
}
