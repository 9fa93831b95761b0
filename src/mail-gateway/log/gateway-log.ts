import { Injectable } from '@nestjs/common';
import { And, type FindOperator, IsNull, LessThan, LessThanOrEqual, MoreThan } from 'typeorm';
import { Clock, DAY, HOUR } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { mapPage, type Page, paginate } from '../../platform/http';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Secrets } from '../../platform/secrets/secrets';
import { storable } from '../../platform/text';
import { SitesService } from '../../sites/sites.service';
import { GatewayLogEntry, type Path, type Reason } from './log-entry.entity';
import type { LogEntryView, LogQuery } from './log.schema';

export type NewLogEntry = Pick<GatewayLogEntry, 'path' | 'source'> &
  Partial<Omit<GatewayLogEntry, 'id' | 'outcome' | 'reason'>>;

export interface GatewayRefusal {
  reason: Reason;
  detail: string;
}

export const ADDRESS_NOT_ALLOWED: GatewayRefusal = {
  reason: 'recipient-not-allowed',
  detail: 'The address is not among the allowed recipients.',
};

const KEPT_FOR = 90 * DAY;
const MOST_REFUSALS_AN_HOUR = 200;
const LONGEST_TEXT = 300;

/** What the gateway relayed and refused. Hourly limits and duplicates are checked against it, on all servers alike. */
@Injectable()
export class GatewayLog {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly secrets: Secrets,
    private readonly clock: Clock,
    tasks: RecurringTasks,
  ) {
    tasks.onOneServer('prune-gateway-log', DAY, () =>
      database.repository(GatewayLogEntry).delete({ at: LessThan(clock.fromNow(-KEPT_FOR)) }),
    );
  }

  async list({ limit, cursor, ...equal }: LogQuery): Promise<Page<LogEntryView>> {
    const query = this.database.repository(GatewayLogEntry).createQueryBuilder('entry').where(equal);
    const page = await paginate(query, { limit, cursor });
    const names = await this.sites.namesOf(page.items);
    return mapPage(page, (entry) => ({ ...entry, siteName: names.get(entry.siteId) ?? null }));
  }

  relayed(entry: NewLogEntry): Promise<void> {
    return this.insert({ cost: 1, ...entry, outcome: 'relayed' });
  }

  duplicate(entry: NewLogEntry): Promise<void> {
    return this.insert({ ...entry, outcome: 'duplicate', cost: 0 });
  }

  /** Stops logging a source's refusals at a limit, so that one source cannot fill the disk. */
  async refused(entry: NewLogEntry, { reason, detail }: GatewayRefusal): Promise<void> {
    const earlier = await this.recentRefusals(entry.path, entry.source, entry.at);
    if (earlier >= MOST_REFUSALS_AN_HOUR) return;
    const last =
      earlier + 1 === MOST_REFUSALS_AN_HOUR ? ' Further refusals of this source are not listed for now.' : '';
    await this.insert({ ...entry, outcome: 'refused', reason, detail: detail + last, cost: 0 });
  }

  recentRefusals(path: Path, source: string, time?: Date): Promise<number> {
    const at = this.within(HOUR, time);
    return this.database.repository(GatewayLogEntry).countBy({ path, source, outcome: 'refused', at });
  }

  /** The mails or SMS that a source, or the whole path, has sent in the last hour. Hold a lock until you log yours. */
  async usedInHour(path: Path, source?: string, time?: Date): Promise<number> {
    const at = this.within(HOUR, time);
    const where = { path, outcome: 'relayed', at, ...(source === undefined ? {} : { source }) } as const;
    return (await this.database.repository(GatewayLogEntry).sum('cost', where)) ?? 0;
  }

  fingerprintOf(...parts: unknown[]): string {
    return this.secrets.sign('mail-gateway', JSON.stringify(parts));
  }

  hasRelayed(fingerprint: string, withinMs: number): Promise<boolean> {
    const at = this.within(withinMs);
    return this.database.repository(GatewayLogEntry).existsBy({ fingerprint, outcome: 'relayed', at });
  }

  /** Compares only with the latest mail, because a fault that comes back after a normal screen must be mailed again. */
  async repeatsLatest(entry: NewLogEntry, withinMs: number): Promise<boolean> {
    const { path, source, sender, recipient, fingerprint, at = this.clock.now() } = entry;
    const where = { path, source, sender: sender ?? IsNull(), recipient: recipient ?? IsNull() };
    const latest = await this.database.repository(GatewayLogEntry).findOne({
      where: { ...where, outcome: 'relayed', at: MoreThan(new Date(at.getTime() - withinMs)) },
      order: { id: 'DESC' },
    });
    // A message that is handled late is not a repeat of one that came after it.
    return latest !== null && latest.at <= at && latest.fingerprint === fingerprint;
  }

  ofMail(path: Path, mailId: number): Promise<GatewayLogEntry[]> {
    return this.database.repository(GatewayLogEntry).findBy({ path, mailId });
  }

  /** The last `ms` before `end`, or before now. For a message that is handled late, later messages must not count. */
  private within(ms: number, end?: Date): FindOperator<Date> {
    const afterStart = MoreThan(new Date((end ?? this.clock.now()).getTime() - ms));
    return end ? And(afterStart, LessThanOrEqual(end)) : afterStart;
  }

  private async insert({ sender, recipient, detail, ...entry }: Partial<GatewayLogEntry>): Promise<void> {
    await this.database.repository(GatewayLogEntry).insert({
      ...entry,
      at: entry.at ?? this.clock.now(),
      sender: bounded(sender),
      recipient: bounded(recipient),
      detail: bounded(detail),
    });
  }
}

function bounded(text: string | null | undefined): string | null {
  return text ? storable(text.slice(0, LONGEST_TEXT)) : null;
}
