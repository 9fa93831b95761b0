import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { Database } from '../platform/database/database';
import type { PublishedEvent } from '../platform/events/event';
import { Events } from '../platform/events/events';
import { SitesService } from '../sites/sites.service';
import { Alarm } from './alarm.entity';
import { ALARM_CHANGED } from './alarm.events';
import { type AlarmEntry, AlarmSet, type Cause, type StoredAlarms } from './alarm-set';
import * as queries from './alarms.queries';

/** Locks and loads alarms for an `AlarmSet`, and writes what was done to them. A site is locked before its alarms. */
@Injectable()
export class AlarmStore {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  /** All open alarms of sites that the caller has locked, and those of Sitewire's own that have these keys. */
  async load(siteIds: number[], ownKeys: string[] = []): Promise<StoredAlarms> {
    if (siteIds.length + ownKeys.length === 0) return { open: [], outOfService: new Set() };
    await this.database.lock(...ownKeys.map(lockOfKey));
    const [open, outOfService] = await this.database.together([
      this.database.all(queries.lockOpenAlarmsOf(siteIds, ownKeys)),
      this.outOfService(siteIds),
    ]);
    return { open, outOfService };
  }

  async outOfService(siteIds: number[]): Promise<Set<number>> {
    if (siteIds.length === 0) return new Set();
    const found = await this.database.all(queries.sitesOutOfService(siteIds, this.clock.now()));
    return new Set(found.map(({ siteId }) => siteId));
  }

  /** Gives the events, which the caller must publish in the same transaction. */
  async write(entries: AlarmEntry[], at: Date): Promise<PublishedEvent[]> {
    if (entries.length === 0) return [];
    const alarms = [...new Set(entries.map(({ alarm }) => alarm))];
    const isNew = ({ id }: Partial<Alarm>): boolean => id === undefined;
    // Updates come first: a cause has one open alarm, so its old one must be closed before a new one is inserted.
    await this.database.updateAll(
      Alarm,
      alarms.filter((alarm) => !isNew(alarm)),
    );
    await this.database.insertAll(Alarm, alarms.filter(isNew));
    const lines = entries.map((entry) => ({
      ...entry,
      alarmId: entry.alarm.id,
      annunciated: entry.change?.annunciated,
    }));
    await this.database.run(queries.insertJournalEntries(lines, at));
    return entries.flatMap(({ alarm: { id }, change }) =>
      change ? ALARM_CHANGED.of({ ...change, alarm: { ...change.alarm, id } }) : [],
    );
  }

  /** Changes the alarm of one cause, in the transaction that is under way or in a new one. */
  changeCause<Result>(cause: Cause, work: (alarms: AlarmSet) => Result): Promise<Result> {
    return this.database.transaction(async () => {
      // There may be no alarm to lock yet, so its site is locked, or its key.
      const siteIds = cause.siteId === null ? [] : [cause.siteId];
      await (cause.siteId === null ? this.database.lock(lockOfKey(cause.key)) : this.sites.lockAll(siteIds));
      const open = await this.database.all(queries.lockOpenAlarm(cause));
      return this.change({ open, outOfService: await this.outOfService(siteIds) }, work);
    });
  }

  /** Changes alarms that exist. The set holds those of them that are open. */
  changeAlarms<Result>(ids: number[], work: (alarms: AlarmSet) => Result): Promise<Result> {
    return this.database.transaction(async () => {
      const found = await this.database.all(queries.lockAlarmsWithIds(ids));
      return this.change({ open: found.filter(({ closedAt }) => !closedAt), outOfService: new Set() }, work);
    });
  }

  /** For alarms that the caller has loaded. */
  async change<Result>(stored: StoredAlarms, work: (alarms: AlarmSet) => Result): Promise<Result> {
    const alarms = new AlarmSet(stored, this.clock.now());
    const result = work(alarms);
    await this.events.publish(await this.write(alarms.entries, alarms.now));
    return result;
  }
}

const lockOfKey = (key: string): string => `alarm ${key}`;
